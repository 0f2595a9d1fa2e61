"""The decoder against rosbags on generated types, and against bytes laid out by hand."""

import random
import struct
import tracemalloc
from itertools import count

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from mcap.writer import CompressionType, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from vd_analysis.bags.batches import Batch, Channel
from vd_analysis.bags.cdr import Decoder
from vd_analysis.bags.reader import read_bag
from vd_core.errors import InputError

RULE = "\n" + "=" * 80 + "\n"
IN_IDL = {"bool": "boolean", "byte": "octet", "char": "uint8", "float32": "float"}
IN_IDL |= {"float64": "double", "string": "string", "string<=9": "string<9>"}
IN_IDL |= {f"{u}int{bits}": f"{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64)}
SHAPES = st.sampled_from(["", "", "[1]", "[3]", "[]", "[<=3]"])
TYPES = st.tuples(  # each a list of kinds and shapes, which can use the types before it
    *(
        st.lists(
            st.tuples(st.sampled_from([*IN_IDL, *[f"T{k}" for k in range(n)] * 6]), SHAPES),
            min_size=2 * (n == 3),
            max_size=2 + n,
        )
        for n in range(4)
    )
)


def as_msg(types):
    texts = [
        "uint8 ON=1\n" * (n % 2) + "".join(f"{k}{s} f{i}\n" for i, (k, s) in enumerate(fields))
        for n, fields in enumerate(types)
    ]
    return RULE.join([texts[3], *(f"MSG: p/T{n}\n{texts[n]}" for n in range(3))])


def as_idl(types):
    def member(index, kind, shape):
        kind = IN_IDL.get(kind, f"p::msg::{kind}")
        kind = {"[]": f"sequence<{kind} >", "[<=3]": f"sequence<{kind}, 3>"}.get(shape, kind)
        return f"{kind} f{index}{shape * (shape in ('[1]', '[3]'))};"

    bodies = (" ".join(member(i, *field) for i, field in enumerate(fields)) for fields in types)
    return "".join(
        f'{RULE}IDL: p/msg/T{n}\n#include "p/msg/T0.idl"\nmodule p {{ module msg {{ struct T{n} {{ '
        f"{body or 'uint8 structure_needs_at_least_one_member;'} }}; }}; }};"
        for n, body in enumerate(bodies)
    )


def filled(store, types, chance, kind, name, numbers):
    """A random value of that kind, whose numbers are noted by their columns' names."""
    if kind.startswith("string"):
        return "abcde"[: chance.randrange(6)]
    if kind in IN_IDL:
        low = -100 if kind.startswith(("int", "float")) else 0
        numbers[name[1:]] = chance.randrange(low, 2 if kind == "bool" else 100)
        return numbers[name[1:]]
    values = []
    for index, (inner, shape) in enumerate(types[int(kind[1])]):
        size = int(shape[1]) if shape in ("[1]", "[3]") else chance.randrange(3)
        ends = [f"[{item}]" for item in range(size)] if shape else [""]
        items = [filled(store, types, chance, inner, f"{name}.f{index}{e}", numbers) for e in ends]
        if shape and inner in IN_IDL and not inner.startswith("string"):
            items = np.array(items, {"byte": "uint8", "char": "uint8"}.get(inner, inner))
        values.append(items if shape else items[0])
    return store.types[f"p/msg/{kind}"](*values)


def decoded(definition, messages, encoding="ros2msg", serialization="cdr"):
    """For each message that could be read, its numbers by name; and the decoder."""
    channel = Channel("/t", "p/msg/T3", serialization, encoding, definition)
    decoder = Decoder(channel)
    groups = list(decoder.decode(Batch.of(channel, list(zip(count(), messages)))))
    rows = (zip(decoder.units, row, strict=True) for _, _, rows in groups for row in rows)
    return [{name: value for name, value in row if value == value} for row in rows], decoder


@settings(max_examples=30, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(TYPES, st.integers(0, 999))
def test_generated_types_give_the_numbers_that_rosbags_wrote(types, seed):
    store, chance, expected = get_typestore(Stores.EMPTY), random.Random(seed), [{}, {}, {}, {}]
    store.register(get_types_from_msg(as_msg(types), "p/msg/T3"))
    values = [filled(store, types, chance, "T3", "", numbers) for numbers in expected]
    cdr = [
        bytes(store.serialize_cdr(value, "p/msg/T3", little_endian=bool(index % 2)))
        for index, value in enumerate(values)
    ]
    ros1 = [bytes(store.serialize_ros1(value, "p/msg/T3")) for value in values]
    assert decoded(as_msg(types), cdr)[0] == expected
    assert decoded(as_idl(types), cdr, "ros2idl")[0] == expected
    assert decoded(as_msg(types), ros1, "ros1msg", "ros1")[0] == expected


LITTLE = b"\0\1\0\0"


@pytest.mark.parametrize(
    ("definition", "body"),
    [
        ("wstring w\nfloat64 x", struct.pack("<4Id", 3, 97, 98, 99, 12)),
        ("wstring<=5[] w\nfloat64 x", struct.pack("<3I4xd", 1, 1, 97, 12)),
        ('uint8 low = 1\nstring S="a # b"\nfloat64 x 3.0 # m', struct.pack("<d", 12)),
        ("float64[] none\nuint8 x", struct.pack("<IB3x", 0, 12)),
    ],
)
def test_wide_strings_loose_constants_and_padding(definition, body):
    assert decoded(definition, [LITTLE + body])[0] == [{"x": 12}]


@pytest.mark.parametrize(
    ("message", "why"),
    [
        (b"\0\7\0\0" + struct.pack("<Id", 1, 2), "0x0007, is not plain CDR"),
        (b"\0\3\0\0" + struct.pack("<I4xd", 1, 2), "0x0003, is not plain CDR"),
        (LITTLE + struct.pack("<I4xdf", 1, 2, 3), "longer than their definition"),
        (LITTLE + struct.pack("<I4x", 1), "shorter than their definition"),
        (b"", "shorter than their definition"),
    ],
)
def test_what_does_not_fit_is_counted_and_costs_no_other_message(message, why):
    good = LITTLE + struct.pack("<I4xd", 1, 2)
    rows, decoder = decoded("uint32 n\nfloat64 x", [message, good, message])
    assert rows == [{"n": 1, "x": 2}] and decoder.undecoded == 2 and why in decoder.problem


def test_a_wchar_is_not_guessed_at():
    text = "module p { module msg { struct T3 { wchar c; uint16 x; }; }; };"
    assert decoded(text, [LITTLE + b"a\0\0\0\1\0"], "ros2idl")[1].undecoded == 1


def write_lists(path, lengths, **options):
    with path.open("wb") as file:
        writer = Writer(file, chunk_size=200, **options)
        writer.start("ros2")
        schema = writer.register_schema("p/msg/List", "ros2msg", b"string s\nint32[] items")
        channel = writer.register_channel("/list", "cdr", schema)
        for index, size in enumerate(lengths):
            data = struct.pack(f"<I4sI{size}i", 4, b"abc", size, *[index] * size)
            writer.add_message(channel, index * 10**8, LITTLE + data, 0)
        writer.finish()
    return path


def test_items_that_the_first_messages_lack_are_kept(tmp_path):
    lengths = [0] * 10 + [1] * 10 + [3, 2] * 5
    signals = read_bag(write_lists(tmp_path / "a.mcap", lengths), "a").signals
    for item in range(3):
        having = [index for index, size in enumerate(lengths) if size > item]
        assert list(signals[f"/list.items[{item}]"].value) == having
        assert signals[f"/list.items[{item}]"].time * 10 == pytest.approx(having)


def test_a_damaged_chunk_costs_only_itself(tmp_path):
    path = write_lists(tmp_path / "a.mcap", [1] * 40, compression=CompressionType.NONE)
    path.write_bytes(path.read_bytes().replace(struct.pack("<Ii", 1, 20), bytes(8), 1))
    run = read_bag(path, "a")
    kept = list(run.signals["/list.items[0]"].value)
    assert 20 not in kept and len(kept) > 30 and kept[-1] == 39
    assert "1 of its chunks are lost" in run.notes[0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("compression", CompressionType)
def test_damaged_bytes_give_a_note_or_a_refusal_in_little_memory(tmp_path, compression):
    path = write_lists(tmp_path / "a.mcap", [2, 0] * 6, compression=compression, enable_crcs=False)
    whole, chance = path.read_bytes(), random.Random(1)
    read_bag(path, "a")
    tracemalloc.start()
    try:
        for _ in range(40):
            data, place = bytearray(whole), chance.randrange(len(whole) * 2 // 3)
            data[place : place + 4] = chance.choice([b"\xff\xff\xff\x0f", chance.randbytes(4)])
            path.write_bytes(data)
            try:
                run = read_bag(path, "a")
            except InputError:
                continue
            assert run.notes or sum(topic.count for topic in run.topics.values()) >= 11
        assert tracemalloc.get_traced_memory()[1] < 2**24
    finally:
        tracemalloc.stop()
