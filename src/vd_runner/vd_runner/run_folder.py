"""The folder of a run or a report. Nothing in it is written over, and no failure leaves it bare."""

import fcntl
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from vd_core.engine.stopping import undisturbed, undoing
from vd_core.errors import InputError
from vd_core.files.output import check_writable, is_draft, missing_folders, write_whole
from vd_core.files.yaml_file import dump_yaml
from vd_runner.scenario import Scenario

SCENARIO_FILE, GRAPH_FILE, BAG_FOLDER = "scenario.yaml", "graph.json", "bag"
VEHICLE_FILE = "vehicle.yaml"
SET_UP_LIST = ".vd-set-up"  # while a run lasts, it names the files that are no result
RUNS = Path("runs")
LONGEST_NAME = 100  # bytes of a dated folder's name that come before the date


def _leftovers(folder: Path) -> set[str]:
    """The files of a run that was killed before it had a result. Any others are refused."""
    try:
        names = {path.name for path in folder.iterdir() if not is_draft(path)}
        listed = (folder / SET_UP_LIST).read_text(errors="replace") if SET_UP_LIST in names else ""
    except FileNotFoundError:
        return set()
    except OSError as error:
        raise InputError(f"{folder}: cannot look into it: {error.strerror}") from None
    if names - {SET_UP_LIST, *listed.split()}:
        raise InputError(f"{folder}: already holds files; choose another --out")
    return names


def check_unused(out: Path | None) -> None:
    """Refuse, before any work is done, a folder that could not be used. None stands for runs/."""
    try:
        check_writable(out or RUNS, out or RUNS)
    except InputError as error:
        raise InputError(f"{error}; {'choose another' if out else 'give'} --out") from None
    if out:
        _leftovers(out)


def _make(folder: Path, made: list[Path]) -> bool:
    """With its parents. False if it was there already."""
    for each in missing_folders(folder):
        try:
            each.mkdir()
            made.append(each)
        except FileExistsError:
            continue
        except OSError as error:
            raise InputError(f"{each}: cannot make the folder: {error.strerror}") from None
    return folder in made


def _make_dated(name: str, made: list[Path]) -> Path:
    short = os.fsencode(name)[:LONGEST_NAME].decode(errors="ignore")
    stem = f"{RUNS}/{short}-{time.strftime('%Y%m%d-%H%M%S')}"
    for suffix in ("", *(f"-{number}" for number in range(2, 1000))):
        if _make(folder := Path(stem + suffix), made):
            return folder
    raise InputError(f"{stem}: too many runs began in this second; give --out")


def _remove(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        (folder / name).unlink(missing_ok=True)


def _remove_empty(made: list[Path]) -> None:
    with suppress(OSError):
        for folder in reversed(made):
            folder.rmdir()


def _lock(folder: Path, stack: ExitStack) -> bool:
    """False if another command has it. On a file system without locks, nobody has."""
    try:
        stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError)
    return True


@contextmanager
def result_folder(out: Path | None, name: str) -> Iterator[Path]:
    """`out`, or a dated folder under runs/, for this command alone.

    If the block fails or is stopped with nothing in the folder, all that was made for it goes.
    """
    check_unused(out)
    made: list[Path] = []
    with ExitStack() as stack, undoing(partial(_remove_empty, made)):
        with undisturbed():
            _make(folder := out or _make_dated(name, made), made)
            if not _lock(folder, stack):
                made.clear()
                raise InputError(f"{folder}: another command is writing here; choose another --out")
        _remove(folder, _leftovers(folder))
        yield folder


def _take_back(folder: Path, names: tuple[str, ...]) -> None:
    if not any((folder / result).exists() for result in (BAG_FOLDER, "metrics.json")):
        _remove(folder, names)


@contextmanager
def run_folder(scenario: Scenario, out: Path | None, *more: str) -> Iterator[Path]:
    """The same with the run's scenario in it.

    Without a bag or a report, the files that only set a run up, and `more`, count as nothing.
    """
    set_up = (SCENARIO_FILE, GRAPH_FILE, VEHICLE_FILE, *more)
    texts = {SET_UP_LIST: "\n".join(set_up), SCENARIO_FILE: dump_yaml(scenario.settings)}
    with (
        result_folder(out, scenario.name) as folder,
        undoing(partial(_take_back, folder, set_up)),
        undoing(partial(_remove, folder, [SET_UP_LIST]), on=None),
    ):
        write_whole({folder / name: text for name, text in texts.items()}, new=True)
        yield folder


def new_folder(out: Path | None, name: str) -> Path:
    """A `result_folder` that stays, whatever follows."""
    with result_folder(out, name) as folder:
        return folder


def start_folder(scenario: Scenario, out: Path | None) -> Path:
    """A `run_folder` that stays, whatever follows."""
    with run_folder(scenario, out) as folder:
        return folder
