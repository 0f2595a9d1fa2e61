"""A bag, in any of its forms, as signals and an account of what could not be read."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import zstandard
from tqdm import tqdm

from vd_analysis.bags.cdr import Decoder
from vd_analysis.bags.storage import JOURNALS, MAX_RECORD, Batch, Channel, read_mcap, read_sqlite
from vd_analysis.run import Run, TopicCount
from vd_analysis.signals import Signals
from vd_core.errors import InputError
from vd_core.files.yaml_file import read_yaml
from vd_core.ros.messages import NANOSECONDS

STORAGE = re.compile(r".*\.(mcap|db3)(\.zstd)?$", re.IGNORECASE)
WALL_CLOCK = 10**17  # ns; a later stamp is a date, and an earlier one simulated time
_ZSTD = b"\x28\xb5\x2f\xfd"


def storage_files(path: Path) -> list[Path]:
    """In the order of their numbers, so that 10 follows 9."""
    files = {
        file for file in ([path] if path.is_file() else path.iterdir()) if STORAGE.match(file.name)
    }
    files -= {file.with_name(file.name + ".zstd") for file in files}  # compression was under way
    files = {file for file in files if file == path or not file.name.startswith("._")}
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
    with tempfile.TemporaryDirectory() as folder:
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
    unpack = zstandard.ZstdDecompressor().decompress
    parts = zip(batch.times.tolist(), batch.starts, batch.sizes, strict=True)
    return Batch.of(
        batch.channel,
        [(t, unpack(batch.buffer[a : a + n].tobytes(), MAX_RECORD)) for t, a, n in parts],
    )


class _Reading:
    def __init__(self, name: str) -> None:
        self.run = Run(name, Signals())
        self.decoders: dict[Channel, Decoder] = {}
        self._stamped: dict[str, bool] = {}
        self._origin: int | None = None
        self.latest = 0.0

    def add(self, batch: Batch) -> None:
        channel, batch = batch.channel, _unpacked(batch)
        self.run.topics.setdefault(channel.topic, TopicCount(channel.type_name)).count += len(
            batch.times
        )
        if not len(batch.times):
            return
        if channel not in self.decoders:
            self.decoders[channel] = Decoder(channel)
        if self._origin is None or channel.topic.endswith("run/start"):
            self._origin = int(batch.times.min())
        decoder = self.decoders[channel]
        for recorded, stamps, rows in decoder.decode(batch):
            usable = stamps is not None and bool(stamps.any() or not recorded.any())
            stamped = self._stamped.setdefault(channel.topic, usable)
            times = stamps if stamped and stamps is not None else recorded
            times = np.where(
                (times == 0) & (recorded > WALL_CLOCK), recorded, times
            )  # sent by hand
            seconds = np.where(times > WALL_CLOCK, times - self._origin, times) / NANOSECONDS
            self.run.signals.append(channel.topic, decoder.units, seconds, rows)
            self.latest = max(self.latest, float(seconds.max()))

    def read(self, path: Path, progress: Any) -> None:
        done, size = progress.n, path.stat().st_size
        with _readable(path) as plain:
            reader = read_mcap if plain.suffix.lower() == ".mcap" else read_sqlite
            try:
                for batch in reader(
                    plain, lambda share: progress.update(done + share * size - progress.n)
                ):
                    self.add(batch)
            except OSError:
                raise
            except Exception as error:  # a damaged file can fail in any way
                if not self.run.topics and path.stat().st_size == 0:
                    return
                self.run.notes.append(
                    f"{path.name} is cut off or damaged ({type(error).__name__}): "
                    f"what it held after t = {self.latest:.3f} s is lost."
                )


def _check_against_metadata(folder: Path, run: Run) -> None:
    try:
        listed = read_yaml(folder / "metadata.yaml")["rosbag2_bagfile_information"]["message_count"]
    except (InputError, KeyError, TypeError):
        run.notes.append("There is no usable metadata.yaml, so the count of messages is unchecked.")
        return
    if (read := sum(topic.count for topic in run.topics.values())) != listed:
        run.notes.append(f"metadata.yaml lists {listed} messages, but {read} could be read.")


def read_bag(path: Path, name: str, show: bool = False) -> Run:
    """`path` is a bag's folder or one storage file. Topics keep their full names."""
    if not (files := storage_files(path)):
        raise InputError(
            f"{path}: expected a run's folder, a bag, an .mcap or .db3 file, or a CSV file"
        )
    reading, total = _Reading(name), sum(file.stat().st_size for file in files)
    with tqdm(
        total=total, unit="B", unit_scale=True, leave=False, disable=None if show else True
    ) as progress:
        for file in files:
            reading.read(file, progress)
    run = reading.run
    if not run.topics:
        raise InputError(f"{path}: holds no topic that can be read; it is empty or not a bag")
    if path.is_dir():
        _check_against_metadata(path, run)
    for channel, decoder in reading.decoders.items():
        if decoder.undecoded:
            why = decoder.problem or "they are too large to hold signals"
            run.notes.append(
                f"{decoder.undecoded} messages on {channel.topic} were only counted: {why}."
            )
    return run
