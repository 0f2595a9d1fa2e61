"""A ROS 1 bag, as batches of raw messages.

rosbags parses the records. Its own reader is not used, since that needs the index, holds all of it
in memory, and sorts by time, which would interleave the parts of a simulation that was reset.
"""

import struct
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from rosbags.rosbag1.reader import Header, RecordType, normalize, read_bytes, read_uint32

from vd_analysis.bags.batches import Batch, Channel, Collector
from vd_analysis.bags.packing import Careful, unpacking
from vd_analysis.bags.storage import MAX_RECORD, Progress
from vd_core.errors import InputError

MAGIC = b"#ROSBAG V2.0\n"
Records = Iterator[tuple[Header, bytes]]


def _sized(stream: Any, size: int) -> bytes:
    if size > MAX_RECORD:
        raise ValueError(f"a record is larger than the limit of {MAX_RECORD // 2**20} MiB")
    return read_bytes(stream, size)


def _records(stream: Any, nested: bool = False) -> Records:
    """With those in chunks in their places."""
    while prefix := stream.read(4):
        header = Header.read(BytesIO(prefix + _sized(stream, *struct.unpack("<I", prefix))))
        size = read_uint32(stream)
        if nested or header.get_uint8("op") != RecordType.CHUNK:
            yield header, _sized(stream, size)
        else:  # one that was still open has no size yet, and takes the rest of the file
            packed = stream.read(min(size or MAX_RECORD, MAX_RECORD))
            yield from _records(unpacking(header.get_string("compression"), packed), nested=True)


def _channel(header: Header, data: bytes) -> Channel:
    about = Header.read(BytesIO(struct.pack("<I", len(data)) + data))
    definition = about["message_definition"].decode(errors="replace")
    topic = normalize(header.get_string("topic"))
    return Channel.named(topic, about.get_string("type"), "ros1", "ros1msg", definition)


def read_ros1(path: Path, progress: Progress) -> Iterator[Batch]:
    """From front to back, needing no index. All that precedes any damage comes before the error."""
    channels: dict[int, Channel] = {}
    collector, size, index = Collector(), path.stat().st_size, 0

    def batches(records: Records) -> Iterator[Batch]:
        nonlocal index
        for header, data in records:
            if (kind := header.get_uint8("op")) == RecordType.MSGDATA:
                channel = channels[header.get_uint32("conn")]
                yield from collector.add(channel, header.get_time("time"), data)
            elif kind == RecordType.CONNECTION and header.get_uint32("conn") not in channels:
                channel = channels[header.get_uint32("conn")] = _channel(header, data)
                yield Batch.of(channel, [])
            elif kind == RecordType.BAGHEADER:
                if header.get("encryptor", b"") not in (b"", b"rosbag/NoEncryptor"):
                    raise InputError("it is encrypted; use rosbag decrypt first")
                index = header.get_uint64("index_pos")

    with path.open("rb") as file:
        if file.read(len(MAGIC)) != MAGIC:
            raise InputError("it does not begin as a ROS 1 bag of version 2.0 does")
        for batch in collector.after(batches(_records(Careful(file)))):
            progress(file.tell() / size)
            yield batch
    if not 0 < index < size:
        raise EOFError("it was never closed")
