"""The storage files of a bag, as batches of raw messages."""

import sqlite3
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from mcap import records
from mcap.data_stream import ReadDataStream
from mcap.exceptions import EndOfFile
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC

from vd_analysis.bags.batches import BATCH_BYTES as BATCH_BYTES  # first released here
from vd_analysis.bags.batches import Batch, Channel, Collector, gather
from vd_analysis.bags.packing import Careful, unpacking

MAX_RECORD = 2**29  # bytes in one chunk
JOURNALS = ("-wal", "-journal")
Progress = Callable[[float], object]  # takes the share of the file that has been read


class DamagedChunksError(Exception):
    """The file was read to its end, but not all of it."""


_RECORD = struct.Struct("<BQ")
MESSAGE_HEAD = np.dtype(
    [
        ("opcode", "u1"),
        ("length", "<u8"),
        ("channel", "<u2"),
        ("sequence", "<u4"),
        ("time", "<u8"),
        ("sent", "<u8"),
    ]
)
_READERS: dict[int, Callable[[ReadDataStream], Any]] = {
    Opcode.SCHEMA: records.Schema.read,
    Opcode.CHANNEL: records.Channel.read,
    Opcode.CHUNK: records.Chunk.read,
}


def _parsed(opcode: int, body: bytes) -> object:
    stream = ReadDataStream(BytesIO(body))
    if opcode == Opcode.MESSAGE:
        return records.Message.read(stream, len(body))
    return _READERS[opcode](stream)


def _records(file: BinaryIO) -> Iterator[object]:
    """The library's reader parses the indexes too, which takes longer than all the rest."""
    if file.read(len(MCAP0_MAGIC)) != MCAP0_MAGIC:
        raise ValueError("it is not MCAP")
    while len(head := file.read(_RECORD.size)) == _RECORD.size:
        opcode, length = _RECORD.unpack(head)
        if length > MAX_RECORD:
            raise ValueError(f"a record is larger than the limit of {MAX_RECORD // 2**20} MiB")
        if len(body := Careful(file).read(length)) < length:
            break
        if opcode == Opcode.FOOTER and file.read(len(MCAP0_MAGIC)) == MCAP0_MAGIC:
            return
        if opcode in _READERS or opcode == Opcode.MESSAGE:
            yield _parsed(opcode, body)
    raise EndOfFile


class _McapChannels(dict[int, Channel]):
    def __init__(self) -> None:
        self._schemas: dict[int, records.Schema] = {}

    def learn(self, record: object) -> Iterator[Batch]:
        """Note a schema or a channel. A new channel gives an empty batch, so that it is listed."""
        if isinstance(record, records.Schema):
            self._schemas[record.id] = record
        elif isinstance(record, records.Channel) and record.id not in self:
            schema = self._schemas.get(record.schema_id) or records.Schema(0, b"", "", "unknown")
            definition = schema.data.decode(errors="replace")
            self[record.id] = Channel.named(
                record.topic, schema.name, record.message_encoding, schema.encoding, definition
            )
            yield Batch.of(self[record.id], [])


def _chunk(chunk: records.Chunk, channels: _McapChannels, collector: Collector) -> Iterator[Batch]:
    """The library makes an object of each message, which is ten times slower than this."""
    if (size := chunk.uncompressed_size) > MAX_RECORD:
        raise ValueError(f"it is larger than the limit of {MAX_RECORD // 2**20} MiB")
    data, offset, found = unpacking(chunk.compression, chunk.data).read(size + 1), 0, []
    if len(data) != size or chunk.uncompressed_crc not in (0, zlib.crc32(data)):
        raise ValueError("its size or checksum is wrong")
    unpack, message = _RECORD.unpack_from, int(Opcode.MESSAGE)
    while offset < size:
        opcode, length = unpack(data, offset)
        if opcode == message:
            found.append(offset)
        elif opcode in _READERS:
            body = data[offset + _RECORD.size : offset + _RECORD.size + length]
            yield from channels.learn(_parsed(opcode, body))
        offset += _RECORD.size + length
    if not found:
        return
    buffer, starts = np.frombuffer(data, np.uint8), np.array(found, np.int64)
    heads = gather(buffer, starts, MESSAGE_HEAD.itemsize).view(MESSAGE_HEAD)[:, 0]
    sizes = heads["length"].astype(np.int64) + _RECORD.size - MESSAGE_HEAD.itemsize
    if offset > size or sizes.min() < 0:
        raise ValueError("a record's length is wrong")
    starts, first = starts + MESSAGE_HEAD.itemsize, collector.count
    collector.count += len(found)
    for number in np.unique(heads["channel"]).tolist():
        own = np.flatnonzero(heads["channel"] == number)
        times = heads["time"][own].astype(np.int64)
        yield Batch(channels[number], times, buffer, starts[own], sizes[own], first + own)


def read_mcap(path: Path, progress: Progress) -> Iterator[Batch]:
    """From front to back, needing no index. All that can be read comes before any error."""
    channels, collector, size = _McapChannels(), Collector(), max(1, path.stat().st_size)
    faults: list[str] = []

    def batches(file: BinaryIO) -> Iterator[Batch]:
        for record in _records(file):
            if isinstance(record, records.Chunk):
                yield from collector.flush()
                try:
                    yield from _chunk(record, channels, collector)
                except Exception as error:  # each decompressor has errors of its own
                    faults.append(f"{error!s:.100}")
            elif isinstance(record, records.Message):
                yield from collector.add(channels[record.channel_id], record.log_time, record.data)
            else:
                yield from channels.learn(record)
            progress(file.tell() / size)

    with path.open("rb") as file:
        try:
            yield from collector.after(batches(file))
        except Exception:
            if not faults:
                raise
            faults[0] += "; its end is cut off or damaged too"
    if faults:
        raise DamagedChunksError(f"{len(faults)} of its chunks are lost (the first: {faults[0]})")


def read_sqlite(path: Path, progress: Progress) -> Iterator[Batch]:
    """The file is not changed. A journal beside it must be read too, so `path` is then a copy."""
    journals = any(path.with_name(path.name + ending).exists() for ending in JOURNALS)
    address = f"{path.resolve().as_uri()}?{'mode=rw' if journals else 'immutable=1'}"
    with closing(sqlite3.connect(address, uri=True)) as database:
        database.execute("PRAGMA writable_schema = ON")  # lets it open a file that was cut short
        definitions = {}
        with suppress(sqlite3.DatabaseError):  # older bags have none
            query = (
                "SELECT topic_type, encoding, encoded_message_definition FROM message_definitions"
            )
            definitions = {name: rest for name, *rest in database.execute(query)}
        channels = {
            number: Channel(topic, kind, serialization, *definitions.get(kind, ()))
            for number, topic, kind, serialization in database.execute(
                "SELECT id, name, type, serialization_format FROM topics"
            )
        }
        yield from (Batch.of(channel, []) for channel in channels.values())
        collector, size = Collector(), max(1, path.stat().st_size)

        def batches(read: int = 0) -> Iterator[Batch]:
            query = "SELECT topic_id, timestamp, data FROM messages"
            for number, time, data in database.execute(query):
                read += len(data) + 40
                for batch in collector.add(channels[number], time, data):
                    progress(min(1.0, read / size))
                    yield batch

        yield from collector.after(batches())
