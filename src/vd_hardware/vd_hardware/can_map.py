"""The map that ties a DBC's signals to the fields of the suite's topics."""

import logging
from dataclasses import replace
from functools import reduce
from itertools import chain
from pathlib import Path
from typing import Any

import cantools

from vd_core.errors import InputError, suggest
from vd_core.files.documents import Library, merge
from vd_core.files.text import read_text
from vd_core.files.units import choices, factor_to
from vd_core.files.yaml_file import path_of, place_of
from vd_core.ros.messages import Column, layout
from vd_core.schema import validate
from vd_core.topics import TOPICS
from vd_hardware import j1939
from vd_hardware.frame import Frame, Tie
from vd_hardware.map_keys import CanMap, FrameMap, SignalMap
from vd_hardware.signal_range import bits_of, counts, range_of, stated_range

MAPS = Library("map", Path(__file__).parent / "maps")
MAX_DBC_BYTES = 16 * 2**20
MAX_LENGTH = 64  # bytes in a frame


def _database(path: Path) -> Any:
    logging.getLogger("cantools").setLevel(logging.ERROR)
    try:
        return cantools.database.load_string(read_text(path, MAX_DBC_BYTES), "dbc", strict=False)
    except (cantools.database.errors.Error, ValueError) as error:
        raise InputError(f"{path}: not a DBC file: {error!s:.200}") from None


def _named(items: Any, name: str, kind: str, where: str) -> Any:
    known = {item.name: item for item in items}
    if name not in known:
        raise InputError(
            f"{where}: the DBC has no {kind} '{name}' here; {suggest(name, known):.300}"
        )
    return known[name]


def _factor(
    signal: Any, entry: SignalMap, column: Column, wheel_radius: float, where: str
) -> float:
    si, unit = column.unit, entry.unit or signal.unit or ""
    factor = factor_to(si, unit) if unit or si not in ("1", "") else 1.0
    if factor is None and column.name.startswith("spin") and (speed := factor_to("m/s", unit)):
        if not wheel_radius:
            raise InputError(f"{where}: to turn {unit} into spin, give the map a wheel_radius")
        factor = speed / wheel_radius
    if factor is None:
        raise InputError(
            f"{where}: '{unit}' is no unit for {entry.field}; set its unit to one of {choices(si)}"
        )
    return factor * entry.sign * entry.scale


def _tie(signal: Any, entry: SignalMap, wheel_radius: float, is_j1939: bool, where: str) -> Tie:
    topic, _, field = entry.field.partition(".")
    if topic not in TOPICS:
        raise InputError(f"{where}: no topic is called '{topic}'; {suggest(topic, TOPICS)}")
    message = layout(TOPICS[topic])
    if field not in message.units:
        raise InputError(
            f"{where}: {topic} has no field '{field}'; {suggest(field, message.units)}"
        )
    if not signal.scale:
        raise InputError(f"{where}: its factor in the DBC is 0")
    index = list(message.units).index(field)
    stated = (entry.range[0], entry.range[1]) if entry.range else stated_range(signal)
    (least, most), (low, high) = bits_of(signal), counts(signal, stated) if stated else (0, 0)
    fits = least - 1 <= low and high <= most + 1
    if entry.range and not (fits and entry.range[0] < entry.range[1]):
        ends = sorted(raw * signal.scale + signal.offset for raw in (least, most))
        raise InputError(f"{where}.range: give a rising pair within [{ends[0]:g}, {ends[1]:g}]")
    factor = _factor(signal, entry, message.columns[index], wheel_radius, where)
    tie = Tie(signal, topic, index, factor, entry.offset, range_of(signal, is_j1939, stated), fits)
    if (
        entry.range
        and (zero := round(tie.raw_value(0.0))) in tie.span.named
        and low <= zero <= high
    ):
        span = range_of(signal, is_j1939, stated, valid=zero)
        return replace(tie, span=span)
    return tie


def _check_reach(tie: Tie, entry: SignalMap, where: str) -> None:
    """A command may saturate, but it must keep its sign, and be able to be zero."""
    column, signal = layout(TOPICS[tie.topic]).columns[tie.column], tie.signal
    low, high = sorted(map(tie.field_value, (tie.span.low, tie.span.high)))
    count = 0 if signal.is_float else abs(tie.factor * signal.scale) * 1.001
    reach = f"{where}: it carries {entry.field} only from {low:g} to {high:g} {column.unit}"
    zero = tie.raw_value(0.0) if signal.is_float else round(tie.raw_value(0.0))
    if zero in tie.span.named:
        raise InputError(
            f"{where}: the DBC names the count for 0 '{signal.choices.get(zero)}'; if it does mean "
            "0, say so by giving the signal a range in the map"
        )
    if tie.span.low >= tie.span.high or not tie.span.low <= zero <= tie.span.high:
        raise InputError(f"{reach}, and so not 0, which is its safe state")
    if not entry.range and ((column.low < 0 <= low + count) or (high - count <= 0 < column.high)):
        ends = sorted(raw * signal.scale + signal.offset for raw in bits_of(signal))
        raise InputError(
            f"{reach}, but commands have both signs. Give the signal a range in the map: its "
            f"bits hold [{ends[0]:g}, {ends[1]:g}]. A range of one sign accepts the loss of the "
            "other"
        )


def _is_j1939(message: Any, settings: FrameMap, where: str) -> bool:
    """Few DBC files say so, but other protocols keep clear of J1939's broadcast identifiers."""
    asked = settings.match == "pgn" or settings.source is not None
    if asked and not message.is_extended_frame:
        raise InputError(f"{where}: J1939 needs an identifier of 29 bits")
    looks = message.protocol == "j1939" or j1939.is_broadcast(message.frame_id)
    found = asked or bool(settings.match == "auto" and message.is_extended_frame and looks)
    if message.length > MAX_LENGTH or (
        message.protocol == "j1939" and message.length > 8 and not (settings.fd or message.is_fd)
    ):
        raise InputError(
            f"{where}: its {message.length} bytes need a transport protocol, which vd lacks"
        )
    return found


def _switches_rate(message: Any, settings: FrameMap) -> bool:
    if settings.bit_rate_switch is not None or not (
        message.is_fd or message.length > 8 or settings.fd
    ):
        return bool(settings.bit_rate_switch)
    given, usual = (
        (table or {}).get("CANFD_BRS")
        for table in (message.dbc.attributes, message.dbc.attribute_definitions)
    )
    return str(given.value if given else usual and usual.default_value) == "1"


def _common(message: Any, name: str, where: str) -> Any:
    if (signal := _named(message.signals, name, "signal", where)).multiplexer_ids:
        raise InputError(f"{where}: {name} must be in every page of a multiplexed frame")
    return signal


def _checksum_byte(message: Any, settings: FrameMap, where: str) -> int | None:
    if not settings.checksum:
        return None
    signal = _common(message, settings.checksum.signal, where)
    if signal.length != 8 or signal.start % 8 != (7 if signal.byte_order == "big_endian" else 0):
        raise InputError(f"{where}: the checksum {signal.name} must fill exactly one byte")
    return int(signal.start // 8)


def _constants(message: Any, settings: FrameMap, where: str) -> dict[str, float]:
    raw = {}
    for name, value in settings.constants.items():
        signal = _named(message.signals, name, "signal", f"{where}.constants")
        count, (least, most) = (value - signal.offset) / (signal.scale or 1), bits_of(signal)
        raw[name] = count if signal.is_float else round(count)
        if name in settings.signals or signal.is_multiplexer:
            raise InputError(f"{where}.constants: {name} has a value already")
        if not least <= raw[name] <= most or abs(raw[name] - count) > 1e-6:
            raise InputError(f"{where}.constants: {name} cannot hold {value:g}")
    return raw


def _check_sending(frame: Frame, entries: list[SignalMap], where: str) -> None:
    names = [tie.signal.name for tie in frame.ties]
    names += filter(
        None, (frame.settings.counter, frame.settings.checksum and frame.settings.checksum.signal)
    )
    sent = [*((tie.topic, tie.column) for tie in frame.ties), *names]
    if len(set(sent)) < len(sent) or any(tie.signal.is_multiplexer for tie in frame.ties):
        raise InputError(f"{where}: a frame to send ties each signal to a field of its own")
    for tie, entry in zip(frame.ties, entries, strict=True):
        _check_reach(tie, entry, f"{where}.{tie.signal.name}")


def _frame(database: Any, name: str, settings: FrameMap, wheel_radius: float, where: str) -> Frame:
    message = _named(database.messages, name, "frame", where)
    is_j1939 = _is_j1939(message, settings, where)
    ties = [
        _tie(
            _named(message.signals, key, "signal", where),
            entry,
            wheel_radius,
            is_j1939,
            f"{where}.{key}",
        )
        for key, entries in settings.signals.items()
        for entry in entries
    ]
    if settings.counter:
        _common(message, settings.counter, where)
    others = (
        other.frame_id
        for other in database.messages
        if other.is_extended_frame and other is not message
    )
    namesakes = frozenset(each for each in others if j1939.reaches(each, message.frame_id))
    byte, switches = _checksum_byte(message, settings, where), _switches_rate(message, settings)
    frame = Frame(
        message,
        settings,
        ties,
        byte,
        is_j1939,
        namesakes,
        switches,
        constants=_constants(message, settings, where),
    )
    try:
        for blank in frame.blanks:
            zeros = {s.name: blank[s.name] if s.is_multiplexer else 0 for s in message.signals}
            message.decode(message.encode(zeros, scaling=False, strict=False), decode_choices=False)
    except (cantools.database.errors.Error, OverflowError, ValueError, ZeroDivisionError) as error:
        raise InputError(
            f"{where}: its signals do not fit its length in the DBC: {error}"
        ) from None
    return frame


def load_map(source: str, dbc: Path | None = None, sending: bool = True) -> list[Frame]:
    """Unless `sending`, a signal that could not carry its command is no fault."""
    tree = reduce(merge, MAPS.layers(source))
    settings = validate(CanMap, tree, source)
    if not (dbc or settings.dbc):
        raise InputError(f"{source}: dbc: name the DBC file in the map, or give --dbc")
    database, frames = _database(dbc or path_of(tree["dbc"])), []
    for name in tree["frames"]:
        where = f"{place_of(name, source)}: frames.{name}"
        if entry := settings.frames[name]:
            frames.append(_frame(database, name, entry, settings.wheel_radius, where))
            if sending and entry.direction == "send":
                _check_sending(frames[-1], [*chain(*entry.signals.values())], where)
    sent, received = (
        {t for f in frames if f.settings.direction == d for t in f.topics}
        for d in ("send", "receive")
    )
    if both := sent & received:
        raise InputError(f"{source}: {min(both)} is both sent and received; a topic goes one way")
    return frames


def going(frames: list[Frame], direction: str) -> list[Frame]:
    return [frame for frame in frames if frame.settings.direction == direction]
