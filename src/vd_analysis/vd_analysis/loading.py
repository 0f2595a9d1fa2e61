"""Opens a run's folder, a bag or a CSV log."""

import json
from contextlib import suppress
from pathlib import Path

from vd_analysis.bags.reader import STORAGE, read_bag
from vd_analysis.logs import mapping
from vd_analysis.logs.tables import read_log
from vd_analysis.run import Run
from vd_core.errors import InputError
from vd_core.files.documents import FORMAT, check_format
from vd_core.files.yaml_file import read_yaml

EVENTS_FILE = "events.json"  # a car's recorder leaves it in place of a report


def _attach_scenario(run: Run, folder: Path) -> None:
    run.name, run.settings = folder.resolve().name, read_yaml(folder / "scenario.yaml")
    check_format(run.settings.get("format", FORMAT), str(folder / "scenario.yaml"))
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


def load(
    path: str | Path,
    map_file: str | Path | None = None,
    namespace: str | None = None,
    show: bool = False,
) -> Run:
    """`show` draws a progress bar on a terminal."""
    path, signal_map = Path(path), mapping.read_map(Path(map_file) if map_file else None)
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_dir() or STORAGE.match(path.name) or path.name == "metadata.yaml":
        run = _open_bag(path, show)
        run.signals.drop_empty()
        mapping.strip_namespace(run, namespace)
        mapping.apply_map(run, signal_map)
        mapping.apply_standard_messages(run)
    else:
        run = read_log(path, signal_map)
    mapping.derive_missing(run)
    if not any(name.startswith("state/") for name in run.signals):
        run.notes.append("There are no vehicle signals here; a map can say where to find them.")
    return run
