"""A bag, in any of its forms, as signals and an account of what could not be read."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import zstandard
from tqdm import tqdm

from vd_analysis.bags import tracks
from vd_analysis.bags.batches import Batch, Channel
from vd_analysis.bags.cdr import MAX_MESSAGE, Decoder
from vd_analysis.bags.packing import unpacking
from vd_analysis.bags.ros1 import read_ros1
from vd_analysis.bags.storage import JOURNALS, DamagedChunksError, read_mcap, read_sqlite
from vd_analysis.bags.timeline import CLOCK_TYPE, Timeline
from vd_analysis.bags.writer import FAILURE_KEY, NOTES_KEY
from vd_analysis.run import Run, TopicCount
from vd_analysis.signals import Signals
from vd_core.errors import InputError
from vd_core.files.output import scratch_folder
from vd_core.files.yaml_file import read_yaml
from vd_core.ros.messages import NANOSECONDS

STORAGE = re.compile(r".*\.((mcap|db3)(\.zstd)?|bag(\.active)?)$", re.IGNORECASE)
WALL_CLOCK = tracks.WALL_CLOCK
_READERS = {".mcap": read_mcap, ".db3": read_sqlite, ".bag": read_ros1, ".active": read_ros1}
_ZSTD = b"\x28\xb5\x2f\xfd"


def _is_ros1(file: Path) -> bool:
    return _READERS.get(file.suffix.lower()) is read_ros1


def storage_files(path: Path) -> list[Path]:
    """In the order of their numbers, so that 10 follows 9."""
    if path.is_file():
        return [path] if STORAGE.match(path.name) else []
    files = {file for file in path.iterdir() if STORAGE.match(file.name) and file.is_file()}
    files -= {file.with_name(file.name + ".zstd") for file in files}  # compression was under way
    files -= {file.with_suffix(".orig" + file.suffix) for file in files}  # left by rosbag reindex
    files = {file for file in files if not file.name.startswith("._")}
    files = {file for file in files if not _is_ros1(file)} or files  # beside its conversion
    return sorted(
        files, key=lambda file: [part.zfill(20) for part in re.split(r"(\d+)", file.name)]
    )


@contextmanager
def _readable(path: Path) -> Iterator[Path]:
    """The file itself, or a copy where it must be unpacked or its journal applied."""
    journals = [
        file for ending in JOURNALS if (file := path.with_name(path.name + ending)).exists()
    ]
    if path.suffix.lower() != ".zstd" and not journals:
        yield path
        return
    with scratch_folder() as folder:
        if journals:
            for file in (*journals, path):
                copy = Path(shutil.copyfile(file, Path(folder, file.name)))
        else:
            copy = Path(folder, path.stem)
            with path.open("rb") as packed, copy.open("wb") as plain, suppress(zstandard.ZstdError):
                zstandard.ZstdDecompressor().copy_stream(packed, plain)  # damage shows in the copy
        yield copy


def _unpacked(batch: Batch) -> Batch:
    """rosbag2 can compress each message on its own."""
    if not len(batch.starts) or batch.buffer[batch.starts[0] :][:4].tobytes() != _ZSTD:
        return batch
    messages = [
        (time, unpacking("zstd", batch.buffer[a : a + n].tobytes()).read(MAX_MESSAGE + 1))
        for time, a, n in zip(batch.times.tolist(), batch.starts, batch.sizes, strict=True)
    ]
    return replace(Batch.of(batch.channel, messages), places=batch.places)


class _Reading:
    def __init__(self, name: str) -> None:
        self.run, self.timeline = Run(name, Signals()), Timeline()
        self.decoders: dict[Channel, Decoder] = {}
        self.refusal = ""  # why a file could not be read at all
        self._count = 0  # of the messages so far

    def _add(self, batch: Batch, earlier: int) -> None:
        """`earlier` is the count of messages in the files before this one."""
        channel, batch, count = batch.channel, _unpacked(batch), len(batch.times)
        self.run.topics.setdefault(channel.topic, TopicCount(channel.type_name)).count += count
        if batch.places is None:  # it only announces its channel
            return
        if channel not in self.decoders:
            self.decoders[channel] = Decoder(channel)
        if self.timeline.origin is None or channel.topic.endswith("run/start"):
            self.timeline.origin = int(batch.times.min())
        self._count = max(self._count, earlier + int(batch.places[-1]) + 1)
        decoder = self.decoders[channel]
        taken, stamps, rows = decoder.read(batch)
        if not rows.size:
            return
        if channel.type_name == CLOCK_TYPE and rows.shape[1] == 2:  # its value serves as its stamp
            stamps = np.dot(rows.astype(np.int64), [NANOSECONDS, 1])
        stamps = np.zeros_like(taken) if stamps is None else stamps
        times = tracks.Times(earlier + batch.places[taken], batch.times[taken], stamps)
        self.run.signals.append(
            channel.topic, decoder.units, self.timeline.add(channel, times), rows
        )

    def read(self, path: Path, progress: Any) -> None:
        done, size, earlier = progress.n, path.stat().st_size, self._count
        with _readable(path) as plain:
            try:
                for batch in _READERS[plain.suffix.lower()](
                    plain, lambda share: progress.update(done + share * size - progress.n)
                ):
                    self._add(batch, earlier)
            except (InputError, DamagedChunksError) as error:
                self.refusal = str(error)
                self.run.notes.append(f"{path.name} is damaged or cannot be read: {error}.")
            except Exception as error:  # a damaged file can fail in any way
                if isinstance(error, OSError) and error.errno:  # bz2's has no number
                    raise
                if self.run.topics or size:
                    words = f"{path.name} is cut off or damaged ({type(error).__name__})"
                    self.timeline.cuts.append((words, self._count))


def _read_metadata(folder: Path, run: Run) -> None:
    try:
        about = read_yaml(folder / "metadata.yaml")["rosbag2_bagfile_information"]
        listed = about["message_count"]
    except (InputError, KeyError, TypeError):
        run.notes.append("There is no usable metadata.yaml, so the count of messages is unchecked.")
        return
    with suppress(KeyError, TypeError, AttributeError):
        run.notes += about["custom_data"][NOTES_KEY].splitlines()
    with suppress(KeyError, TypeError):
        run.failure = str(about["custom_data"][FAILURE_KEY])
    if (read := sum(topic.count for topic in run.topics.values())) != listed:
        run.notes.append(f"metadata.yaml lists {listed} messages, but {read} could be read.")


def read_bag(path: Path, name: str, show: bool = False) -> Run:
    """`path` is a bag's folder or one storage file. Topics keep their full names."""
    if not (files := storage_files(path)):
        raise InputError(
            f"{path}: expected a run's folder, a bag, an .mcap, .db3 or .bag file, or a log"
        )
    reading, total = _Reading(name), sum(file.stat().st_size for file in files)
    with tqdm(
        total=total, unit="B", unit_scale=True, leave=False, disable=None if show else True
    ) as progress:
        for file in files:
            reading.read(file, progress)
    run = reading.run
    if not run.topics:
        why = reading.refusal or "it is empty or not a bag"
        raise InputError(f"{path}: holds no topic that can be read; {why}")
    reading.timeline.join(run)
    if path.is_dir() and not _is_ros1(files[0]):
        _read_metadata(path, run)
    for channel, decoder in reading.decoders.items():
        if decoder.undecoded:
            run.notes.append(
                f"{decoder.undecoded} messages on {channel.topic} were only counted: "
                f"{decoder.problem}."
            )
    return run
