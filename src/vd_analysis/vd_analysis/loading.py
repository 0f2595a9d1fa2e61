"""Opens a run's folder, a bag or a log."""

import json
from contextlib import suppress
from pathlib import Path

from vd_analysis.bags.reader import STORAGE, read_bag
from vd_analysis.logs.finishing import finish, own_origins
from vd_analysis.logs.map_file import SignalMap, read_map
from vd_analysis.logs.mapping import apply_map, strip_namespace
from vd_analysis.logs.reading import Reading
from vd_analysis.logs.standard_messages import apply_standard_messages
from vd_analysis.logs.starter_map import starter_map
from vd_analysis.logs.tables import read_channels
from vd_analysis.run import Origin, Run
from vd_analysis.signals import Signals
from vd_core.errors import InputError
from vd_core.files.documents import FORMAT, check_format
from vd_core.files.output import check_new, write_whole
from vd_core.files.yaml_file import read_yaml

EVENTS_FILE = "events.json"  # a car's recorder leaves it in place of a report


def _attach_scenario(run: Run, folder: Path) -> None:
    run.name, run.settings = folder.resolve().name, read_yaml(folder / "scenario.yaml")
    run.own_settings = True
    check_format(run.settings.get("format", FORMAT), str(folder / "scenario.yaml"))
    ends = ("metrics.json", EVENTS_FILE, "bag/metadata.yaml")
    if not any((folder / name).exists() for name in ends):
        run.failure = "the run has not come to its end: its bag was never closed"
    run.origin = Origin("", "", run.settings)
    for name in ("metrics.json", EVENTS_FILE):
        with suppress(OSError, ValueError, KeyError, TypeError):
            about = json.loads((folder / name).read_text())["about"]
            run.origin = Origin(str(about["mode"] or ""), str(about["version"] or ""), run.settings)
    with suppress(OSError, ValueError, KeyError, TypeError):
        run.failure = str(json.loads((folder / "metrics.json").read_text())["failure"] or "")
    with suppress(OSError, ValueError, KeyError, TypeError):
        events = json.loads((folder / EVENTS_FILE).read_text())
        run.failure, run.notes = str(events["failure"]), [*run.notes, *map(str, events["notes"])]


def _open_bag(path: Path, show: bool) -> Run:
    if path.name == "metadata.yaml":
        path = path.parent
    if (path / "bag").is_dir():
        path = path / "bag"
    elif (path / "scenario.yaml").exists():
        raise InputError(f"{path}: this run was not recorded, so it has no bag")
    run = read_bag(path, path.resolve().stem, show)
    folder = (path if path.is_dir() else path.parent).resolve()
    if folder.name == "bag" and (folder.parent / "scenario.yaml").is_file():
        _attach_scenario(run, folder.parent)
    return run


def _read_bag(
    path: Path, mapping: SignalMap, namespace: str | None, show: bool, reading: Reading
) -> None:
    run = reading.run = _open_bag(path, show)
    run.signals.drop_empty()
    strip_namespace(run, namespace)
    reading.offered = {name: run.signals.unit(name) for name in run.signals}
    reading.origins = own_origins(run)
    for name in (name for name, entry in mapping.signals.items() if entry is None):
        reading.leave_out(name)
    reading.origins |= apply_map(run, mapping)
    reading.origins |= apply_standard_messages(run, mapping.signals)


def read_into(
    reading: Reading, path: Path, mapping: SignalMap, namespace: str | None, show: bool
) -> None:
    """If this raises, `reading` still holds what had been found."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_dir() or STORAGE.match(path.name) or path.name == "metadata.yaml":
        _read_bag(path, mapping, namespace, show, reading)
    elif path.is_file():
        read_channels(path, mapping, reading)
    else:
        raise InputError(f"{path}: a log is read more than once, so save it as a file first")
    if reading.run.origin.settings is None:
        reading.run.origin = Origin("log", settings={})
    finish(reading, mapping)
    if not any(name.startswith("state/") for name in reading.run.signals):
        if reading.lost and not reading.run.topics:
            raise InputError(f"{path}: {' '.join(reading.lost)}")
        reading.run.notes.append(
            "There are no vehicle signals here; a map can say where to find them, and "
            "--write-map begins one."
        )


def read_log(
    path: Path, mapping: SignalMap, namespace: str | None = None, show: bool = False
) -> Run:
    read_into(reading := Reading(Run(path.stem, Signals())), path, mapping, namespace, show)
    return reading.run


def load(
    path: str | Path,
    map_file: str | Path | None = None,
    namespace: str | None = None,
    show: bool = False,
) -> Run:
    """`show` draws a progress bar on a terminal."""
    return read_log(Path(path), read_map(Path(map_file) if map_file else None), namespace, show)


def write_starter_map(
    path: Path, out: Path, map_file: Path | None = None, namespace: str | None = None
) -> list[str]:
    """Also for a file that cannot be read without a map. Gives the notes on it."""
    check_new(out)
    reading, mapping, problem = Reading(Run(path.stem, Signals())), read_map(map_file), ""
    try:
        read_into(reading, path, mapping, namespace, show=True)
    except InputError as error:
        if map_file or not reading.offered:
            raise
        problem = str(error)
    write_whole({out: starter_map(reading, mapping, problem)}, new=True)
    return [problem] if problem else reading.run.notes
