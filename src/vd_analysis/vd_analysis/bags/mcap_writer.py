"""An indexed MCAP file, written from arrays of messages.

The records are the mcap library's. Its own writer takes one message at a time, which would cost a
direct run several times more than its simulation.
"""

import struct
import zlib
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import zstandard
from mcap import records
from mcap.data_stream import RecordBuilder
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC
from numpy.typing import NDArray

from vd_analysis.bags.storage import MESSAGE_HEAD

CHUNK_SIZE = 2**19  # bytes; also the most that a cut can lose


class Messages(NamedTuple):
    """Of one channel and one size."""

    channel: int
    stamps: NDArray[np.int64]
    data: NDArray[np.uint8]  # a row for each
    sent: NDArray[np.int64] | None = None  # where that is not when they were recorded


def _bytes(*items: Any) -> bytes:
    builder = RecordBuilder()
    for item in items:
        item.write(builder)
    return bytes(builder.end())


def _interleave(
    groups: list[Messages],
) -> tuple[NDArray[Any], NDArray[np.int64], NDArray[np.uint8]]:
    """In time order: the records' heads, their bounds, and their bytes."""
    counts = [len(group.stamps) for group in groups]
    heads = np.zeros(sum(counts), MESSAGE_HEAD)
    heads["opcode"] = Opcode.MESSAGE
    heads["time"] = np.concatenate([group.stamps for group in groups])
    heads["sent"] = np.concatenate([g.stamps if g.sent is None else g.sent for g in groups])
    heads["channel"] = np.repeat([group.channel for group in groups], counts)
    sizes = np.repeat([MESSAGE_HEAD.itemsize + group.data.shape[1] for group in groups], counts)
    heads["length"] = sizes - 9  # without the opcode and this length
    order = np.argsort(heads["time"], kind="stable")
    bounds, starts = np.append(0, sizes[order].cumsum()), np.empty_like(order)
    starts[order] = bounds[:-1]
    buffer = np.empty(bounds[-1], np.uint8)

    def scatter(places: NDArray[Any], rows: NDArray[np.uint8]) -> None:
        np.lib.stride_tricks.sliding_window_view(buffer, rows.shape[1], writeable=True)[places] = (
            rows
        )

    scatter(starts, heads.view(np.uint8).reshape(len(heads), -1))
    for group, places in zip(groups, np.split(starts, np.cumsum(counts)[:-1]), strict=True):
        scatter(places + MESSAGE_HEAD.itemsize, group.data)
    return heads[order], bounds, buffer


class McapWriter:
    def __init__(
        self, path: Path, schemas: list[records.Schema], channels: list[records.Channel]
    ) -> None:
        self._file, self._schemas, self._channels = path.open("xb"), [*schemas], [*channels]
        self._indexes: list[bytes] = []
        self._compressor = zstandard.ZstdCompressor(level=1)
        self.counts: Counter[int] = Counter()
        self.first, self.last = 0, 0
        self._file.write(MCAP0_MAGIC + _bytes(records.Header("ros2", "vd"), *schemas, *channels))

    @property
    def size(self) -> int:
        return self._file.tell()

    def add(self, schema: records.Schema, channel: records.Channel) -> None:
        """A channel that was not known at the start."""
        new = [schema] * (schema not in self._schemas)
        self._schemas += new
        self._channels.append(channel)
        self._file.write(_bytes(*new, channel))

    def _chunk(self, heads: NDArray[Any], offsets: NDArray[np.int64], data: bytes) -> None:
        first, last, packed = (
            int(heads["time"][0]),
            int(heads["time"][-1]),
            self._compressor.compress(data),
        )
        self.first, self.last = (
            min(self.first, first) if self.counts else first,
            max(self.last, last),
        )
        span: dict[str, Any] = {
            "message_start_time": first,
            "message_end_time": last,
            "uncompressed_size": len(data),
            "compression": "zstd",
        }
        chunk = _bytes(records.Chunk(data=packed, uncompressed_crc=zlib.crc32(data), **span))
        start, indexes, places = self._file.tell(), b"", {}
        entries = np.column_stack([heads["time"], offsets.astype(np.uint64)]).astype("<u8")
        for channel in np.unique(heads["channel"]).tolist():
            own = entries[heads["channel"] == channel]
            places[channel] = start + len(chunk) + len(indexes)
            indexes += struct.pack(
                "<BQHI", Opcode.MESSAGE_INDEX, 6 + own.nbytes, channel, own.nbytes
            )
            indexes += own.tobytes()
            self.counts[channel] += len(own)
        self._file.write(chunk + indexes)
        index = records.ChunkIndex(
            chunk_start_offset=start,
            chunk_length=len(chunk),
            compressed_size=len(packed),
            message_index_offsets=places,
            message_index_length=len(indexes),
            **span,
        )
        self._indexes.append(_bytes(index))

    def write(self, groups: list[Messages]) -> None:
        """Hand them to the operating system, where a crash cannot lose them."""
        if groups := [group for group in groups if len(group.stamps)]:
            heads, bounds, buffer = _interleave(groups)
            cuts = np.unique(
                np.searchsorted(bounds, [*range(0, len(buffer), CHUNK_SIZE), len(buffer)])
            )
            for a, b in pairwise(cuts):
                self._chunk(
                    heads[a:b], bounds[a:b] - bounds[a], buffer[bounds[a] : bounds[b]].tobytes()
                )
        self._file.flush()

    def close(self, name: str, metadata: dict[str, str]) -> None:
        with self._file as file:
            note = _bytes(records.Metadata(name, metadata))
            note_index = records.MetadataIndex(offset=file.tell(), length=len(note), name=name)
            file.write(note + _bytes(records.DataEnd(0)))
            statistics = records.Statistics(
                attachment_count=0,
                channel_count=len(self._channels),
                channel_message_counts=dict(self.counts),
                chunk_count=len(self._indexes),
                message_count=self.counts.total(),
                message_start_time=self.first,
                message_end_time=self.last,
                metadata_count=1,
                schema_count=len(self._schemas),
            )
            groups = {
                Opcode.SCHEMA: _bytes(*self._schemas),
                Opcode.CHANNEL: _bytes(*self._channels),
                Opcode.STATISTICS: _bytes(statistics),
                Opcode.CHUNK_INDEX: b"".join(self._indexes),
                Opcode.METADATA_INDEX: _bytes(note_index),
            }
            summary, offsets = file.tell(), []
            for opcode, group in groups.items():
                offsets.append(records.SummaryOffset(opcode, file.tell(), len(group)))
                file.write(group)
            file.write(_bytes(*offsets, records.Footer(summary, file.tell(), 0)) + MCAP0_MAGIC)
