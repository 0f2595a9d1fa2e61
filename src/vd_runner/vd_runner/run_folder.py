"""The folder of a run."""

import time
from pathlib import Path

from vd_core.errors import InputError
from vd_core.files.yaml_file import dump_yaml
from vd_runner.scenario import Scenario

SCENARIO_FILE, GRAPH_FILE, BAG_FOLDER = "scenario.yaml", "graph.json", "bag"
VEHICLE_FILE = "vehicle.yaml"


def check_unused(out: Path | None) -> None:
    if out is not None and out.exists() and (not out.is_dir() or any(out.iterdir())):
        what = "already holds files" if out.is_dir() else "is a file, where a folder is needed"
        raise InputError(f"{out}: {what}; choose another --out")


def new_folder(out: Path | None, name: str) -> Path:
    """Make `out`, or a dated folder under runs/. Nothing that exists is written over."""
    try:
        if out is not None:
            check_unused(out)
            out.mkdir(parents=True, exist_ok=True)
            return out
        Path("runs").mkdir(exist_ok=True)
        stem = f"runs/{name:.100}-{time.strftime('%Y%m%d-%H%M%S')}"
        for suffix in ("", *(f"-{number}" for number in range(2, 1000))):
            try:
                Path(stem + suffix).mkdir()
            except FileExistsError:
                continue
            return Path(stem + suffix)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot make the folder: {error.strerror}") from None
    raise InputError(f"{stem}: too many runs began in this second; give --out")


def start_folder(scenario: Scenario, out: Path | None) -> Path:
    folder = new_folder(out, scenario.name)
    try:
        with (folder / SCENARIO_FILE).open("x", encoding="utf-8") as file:
            file.write(dump_yaml(scenario.settings))
    except OSError as error:
        raise InputError(f"{folder}: cannot start a run here: {error.strerror}") from None
    return folder
