"""What a tuning is to do. It is saved, and with the journal it is all that resuming needs."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from vd_analysis.verdict import Check
from vd_core.errors import InputError, warn_once
from vd_core.files.output import write_whole
from vd_core.schema import Model
from vd_runner.scenario import load_scenario
from vd_studies.sweep.cases import Case
from vd_studies.sweep.digests import Digests, digests_of, refuse_edits
from vd_studies.sweep.folder import Outcome, is_begun, journal, planned_folder
from vd_studies.tune.ranges import Range, changes_for, value_at

PLAN_FILE = "tune.json"
NOMINAL = "nominal"
Values = tuple[float, ...]  # one for each range


class Trial(Model):
    """A scenario with one variation. Users know it as a case."""

    scenario: str
    variation: str
    changes: Case
    held_out: bool = False

    def __hash__(self) -> int:
        return hash((self.scenario, self.variation))


class Goal(Model):
    metric: str
    sense: Literal["minimise", "maximise"]
    scenarios: list[str]


class Plan(Model):
    format: Literal[1] = 1
    scenarios: dict[str, dict[str, Any]]  # the resolved settings of each, by name
    ranges: list[Range]
    trials: list[Trial]
    goal: Goal | None
    margin: float  # as a share of a limit's size
    budget: int
    seed: int
    fixed: dict[str, Any]  # the controllers' other settings, which go into the parameter file
    sources: dict[str, list[str]]  # the words that gave each scenario, for the printed commands
    digests: Digests = {}  # noqa: RUF012

    @property
    def name(self) -> str:
        return ", ".join(self.scenarios)

    @property
    def tuned_on(self) -> list[Trial]:
        return [trial for trial in self.trials if not trial.held_out]

    @property
    def held_out(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.held_out]

    def changes(self, scenario: str, values: Values | None) -> Case:
        """What makes a scenario take these values. With None it stays as it was given."""
        if values is None:
            return {}
        return changes_for(self.ranges, values, self.scenarios[scenario]["nodes"])

    def digests_now(self) -> Digests:
        found: Digests = {}
        for name, settings in self.scenarios.items():
            cases = (trial.changes for trial in self.trials if trial.scenario == name)
            own = digests_of(settings, name, cases)
            found |= {thing: found.get(thing, "") + digest for thing, digest in own.items()}
        return found

    def starts(self, each: Range) -> dict[str, float]:
        """A key's value before the tuning, in each scenario that has it."""
        nodes = {name: settings["nodes"] for name, settings in self.scenarios.items()}
        return {n: value_at(own, each.route) for n, own in nodes.items() if each.route[0] in own}

    def named(self, values: Values) -> dict[str, float]:
        return {each.name: value for each, value in zip(self.ranges, values, strict=True)}

    def checks(self, scenario: str, outcome: Outcome) -> list[Check]:
        """The metrics of a run that broke or was cut short prove nothing, so they only fail."""
        checks = []
        for name, limits in self.scenarios[scenario]["checks"].items():
            bounds = limits.get("min"), limits.get("max")
            check = Check(name, outcome.metrics.get(name), *bounds)
            doubtful = outcome.failure or (outcome.reason and check.status == "pass")
            checks.append(Check(name, None, *bounds) if doubtful else check)
        return checks


Outcomes = Mapping[Trial, Outcome]


def read_plan(folder: Path) -> Plan:
    try:
        return Plan.model_validate_json((folder / PLAN_FILE).read_bytes())
    except (OSError, ValidationError) as error:
        raise InputError(f"{folder}: holds no readable {PLAN_FILE}: {error!s:.200}") from None


_CAUSES = {
    "scenarios": "its scenarios or their settings differ",
    "ranges": "its ranges differ",
    "seed": "its seed differs",
    "trials": "its variations differ",
    "goal": "its goal differs",
    "margin": "its margin differs",
}


def warn_of_edited_sources(plan: Plan) -> None:
    """A folder holds its scenarios whole, so it needs no source, and does not follow one."""
    for name, (source, *overrides) in plan.sources.items():
        with suppress(InputError):
            if (
                load_scenario(source, [*overrides, "realtime=false"]).settings
                != plan.scenarios[name]
            ):
                warn_once(
                    f"{source}, or a file that it names, has changed since the tuning began; this "
                    "result is for the saved copy, so begin a new tuning to use the change"
                )


def resumed(folder: Path, budget: int | None) -> Plan:
    """The plan in a folder. With a greater budget the search starts again, on the runs it has."""
    plan = read_plan(folder)
    refuse_edits(plan.digests, plan.digests_now(), folder)
    if budget is not None and budget < plan.budget:
        raise InputError(f"{folder}: its --budget is {plan.budget}, and can only be raised")
    if budget is not None and budget > plan.budget:
        plan = plan.model_copy(update={"budget": budget})
        with journal(folder):  # not while it runs
            write_whole({folder / PLAN_FILE: plan.model_dump_json()})
    return plan


@contextmanager
def tuning_folder(plan: Plan, out: Path | None) -> Iterator[Path]:
    """The folder in which this same tuning was begun, or a new one."""
    if out and is_begun(out, PLAN_FILE):
        begun = read_plan(out)
        for key, cause in _CAUSES.items():
            if getattr(begun, key) != getattr(plan, key):
                raise InputError(f"{out}: holds another tuning ({cause}); choose another --out")
        resumed(out, plan.budget)
        yield out
        return
    with planned_folder(plan, out, f"{next(iter(plan.scenarios))}-tune", PLAN_FILE) as folder:
        yield folder
