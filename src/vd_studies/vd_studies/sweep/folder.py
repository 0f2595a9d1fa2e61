"""A sweep's folder: what is to be run, and a journal of what has been."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal, TextIO

from pydantic import ValidationError

from vd_analysis.run import FILE_KEY
from vd_core.engine.stopping import undoing
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_core.files.output import check_writable, naming, write_whole
from vd_core.schema import Model
from vd_runner.overrides import overrides_of
from vd_runner.run_folder import check_unused, result_folder
from vd_runner.scenario import Scenario, rebuild
from vd_studies.sweep.cases import Case
from vd_studies.sweep.digests import Digests, digests_of, refuse_edits

PLAN_FILE, JOURNAL_FILE = "sweep.json", "outcomes.jsonl"


class Plan(Model):
    format: Literal[1] = 1
    name: str
    settings: dict[str, Any]
    cases: list[Case]
    files: dict[str, str] = {}  # noqa: RUF012  # that cases name by a relative path, and from where
    vehicle_format: int = 1  # in whose day the names of built-in vehicles were meant
    digests: Digests = {}  # noqa: RUF012

    def case(self, number: int) -> Case:
        """As it is to be run."""
        case = self.cases[number]
        if "vehicle" in case and VEHICLES.has_changed(case["vehicle"], self.vehicle_format):
            return case | {"vehicle": {"format": self.vehicle_format, "extends": case["vehicle"]}}
        return case

    def check_files(self) -> None:
        """Or the cases that name them would be recorded as broken."""
        for name, folder in self.files.items():
            if not Path(name).is_file():
                raise InputError(f"{name}: the sweep needs this file; it was begun in {folder}")

    def digests_now(self) -> Digests:
        return digests_of(self.settings, self.name, map(self.case, range(len(self.cases))))

    def scenario(self, number: int) -> Scenario:
        if not 0 <= number < len(self.cases):
            raise InputError(f"--case {number}: the cases are 0 to {len(self.cases) - 1}")
        self.check_files()
        return rebuild(self.settings, f"{self.name}-{number}", overrides_of(self.case(number)))


class Outcome(Model):
    case: int
    verdict: str
    failure: str = ""
    metrics: dict[str, float] = {}  # noqa: RUF012
    reason: str = ""  # why its manoeuvre or a measurement is missing


def read_plan(folder: Path) -> Plan:
    try:
        return Plan.model_validate_json((folder / PLAN_FILE).read_bytes())
    except (OSError, ValidationError) as error:
        raise InputError(f"{folder}: holds no readable {PLAN_FILE}: {error!s:.200}") from None


def is_begun(out: Path, plan_file: str = PLAN_FILE) -> bool:
    return os.path.lexists(out / plan_file)


def check_place(out: Path | None, plan_file: str = PLAN_FILE) -> None:
    """Refuse, before any work is done, a folder in which no sweep could begin or go on."""
    if out and is_begun(out, plan_file):
        check_writable(out, out)
    else:
        check_unused(out)


def _take_back(folder: Path, plan_file: str) -> None:
    if not read_outcomes(folder):
        for name in (JOURNAL_FILE, plan_file):
            (folder / name).unlink(missing_ok=True)


@contextmanager
def planned_folder(plan: Model, out: Path | None, name: str, plan_file: str) -> Iterator[Path]:
    """A new folder with a plan in it, which stays once a case ends."""
    with result_folder(out, name) as folder, undoing(lambda: _take_back(folder, plan_file)):
        write_whole({folder / plan_file: plan.model_dump_json()}, new=True)
        yield folder


@contextmanager
def sweep_folder(plan: Plan, out: Path | None) -> Iterator[Path]:
    """The folder in which this same sweep was begun, or a new one, which stays once a case ends."""
    if out and is_begun(out):
        begun = read_plan(out)  # an earlier release may have left out keys that now have defaults
        same = dict.fromkeys([FILE_KEY, "changed", "least_duration"])  # they change no result
        old, new = (rebuild(each.settings, each.name).settings | same for each in (begun, plan))
        alike = (begun.name, old, begun.cases) == (plan.name, new, plan.cases)
        if not alike or any(begun.case(n) != plan.case(n) for n in range(len(plan.cases))):
            raise InputError(f"{out}: holds another sweep; choose another --out")
        refuse_edits(begun.digests, plan.digests, out)
        yield out
        return
    with planned_folder(plan, out, f"{plan.name}-sweep", PLAN_FILE) as folder:
        yield folder


def folder_for(plan: Plan, out: Path | None) -> Path:
    """A `sweep_folder` that stays, whatever follows."""
    with sweep_folder(plan, out) as folder:
        return folder


def _outcomes(text: str) -> dict[int, Outcome]:
    """A line that was cut off counts as not run."""
    done = {}
    for line in text.split("\n"):
        with suppress(ValidationError):
            outcome = Outcome.model_validate_json(line)
            done[outcome.case] = outcome
    return done


def read_outcomes(folder: Path) -> dict[int, Outcome]:
    path = folder / JOURNAL_FILE
    return _outcomes(path.read_text("utf-8", "replace")) if path.exists() else {}


@contextmanager
def journal(folder: Path) -> Iterator[tuple[dict[int, Outcome], TextIO]]:
    """The outcomes so far, and the file for more."""
    check_writable(folder, folder)
    with naming(path := folder / JOURNAL_FILE), path.open("a+", 1, "utf-8", "replace") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            raise InputError(f"{folder}: its cases are running already") from None
        file.seek(0)
        text = file.read()
        file.write("\n" if text and not text.endswith("\n") else "")
        yield _outcomes(text), file
