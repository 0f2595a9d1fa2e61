"""From the arguments to a plan that is worth starting."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Literal

from vd_core.errors import InputError, suggest, warn_once
from vd_runner.catalogue import BLOCKS
from vd_runner.overrides import key_of, node_of, overrides_of
from vd_runner.ros_parameters import over_sections, sections_for
from vd_runner.scenario import Scenario, load_scenario, rebuild
from vd_studies.tune.fixed import fixed_settings
from vd_studies.tune.plan import Goal, Plan, Trial
from vd_studies.tune.ranges import Range, read_range, settings_for
from vd_studies.tune.trials import Variations, make_trials

MARGIN = 10.0  # %
MOST_BUDGET = 100_000


@dataclass(frozen=True)
class Request:
    sources: Sequence[str]
    vary: Sequence[str]
    overrides: Sequence[str] = ()
    params_file: Path | None = None
    variations: Variations = field(default_factory=Variations)
    minimise: str | None = None
    maximise: str | None = None
    margin: float = MARGIN
    budget: int | None = None
    seed: int = 0


def _overrides(request: Request) -> dict[str, list[str]]:
    """For each source. A node's keys go only to the scenarios that have that node."""
    general = [t for t in request.overrides if node_of(t) not in BLOCKS or "." not in key_of(t)]
    nodes = {source: set(load_scenario(source, general).stages) for source in request.sources}
    every = set.union(*nodes.values())
    sections = sections_for(request.params_file, every)
    found = {}
    for source, present in nodes.items():
        own = [t for t in request.overrides if t in general or node_of(t) not in every - present]
        found[source] = over_sections(sections, load_scenario(source, own), own)
    return found


def _scenario(source: str, overrides: list[str], taken: Sequence[Scenario]) -> Scenario:
    scenario = load_scenario(source, [*overrides, "realtime=false"])
    if not scenario.criteria.checks:
        raise InputError(
            f"{source}: has no checks, so nothing says what a good tuning is; add one, as in "
            "--set checks.side_slip_peak_deg.max=5"
        )
    for name, stage in scenario.stages.items():
        if stage.external:
            raise InputError(f"{source}: tuning simulates every node; set {name}.external=false")
    scenario.check_setup()
    while any(other.name == scenario.name for other in taken):
        scenario = replace(scenario, name=f"{scenario.name}_{len(taken) + 1}")
    return scenario


def _refusal(scenario: Scenario, each: Range, value: float) -> str:
    changes = settings_for([each], [value], scenario.settings["nodes"])
    try:
        rebuild(scenario.settings, scenario.name, overrides_of(changes))
    except InputError as error:
        return str(error)
    return ""


def _check_ends(scenario: Scenario, each: Range, alone: bool) -> None:
    """A key's own limits must hold. One that another key sets only rules out some of the values."""
    own = re.compile(rf"(?<!--set )\b{re.escape('.'.join(map(str, each.route)))}: ")
    refusals = {end: _refusal(scenario, each, end) for end in (each.value(0), each.value(1))}
    for end, refusal in refusals.items():
        cause = re.sub(r"^(--set )?(\S+: )+", "", refusal)
        words = f"--vary {each.name}: cannot reach {end:g}: {cause}"
        if own.search(refusal) or (alone and all(refusals.values())):
            raise InputError(words)
        if refusal and alone:
            warn_once(f"{words}; the search passes over such values")


def _ranges(vary: Sequence[str], scenarios: list[Scenario], trials: list[Trial]) -> list[Range]:
    ranges = [read_range(assignment, scenarios) for assignment in vary]
    names = [each.name for each in ranges]
    varied = {key_of(key) for trial in trials for key in trial.changes}
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"--vary {name}: give each key once")
        if any(re.match(rf"{re.escape(key)}($|[.[])", name) for key in varied):
            raise InputError(f"--vary {name}: is also set by --across or --held-out")
    nodes = [each.route[0] for each in ranges]
    for scenario, each in product(scenarios, ranges):
        _check_ends(scenario, each, alone=nodes.count(each.route[0]) == 1)
    return ranges


def _goal(request: Request, scenarios: list[Scenario]) -> Goal | None:
    if request.minimise is not None and request.maximise is not None:
        raise InputError("give --minimise or --maximise, not both")
    if (text := request.maximise if request.minimise is None else request.minimise) is None:
        return None
    sense: Literal["minimise", "maximise"] = "maximise" if request.minimise is None else "minimise"
    only, _, metric = map(str.strip, text.rpartition(":"))
    known = {
        scenario.name: [n for each in scenario.criteria.analyses.chosen() for n in each.metrics()]
        for scenario in scenarios
    }
    if only and (only := only if only in known else Path(only).stem) not in known:
        raise InputError(f"--{sense} {text}: there is no such scenario; {suggest(only, known)}")
    known = {only: known[only]} if only else known
    if not (having := [name for name, metrics in known.items() if metric in metrics]):
        hint = suggest(metric, {name for metrics in known.values() for name in metrics})
        raise InputError(f"--{sense} {text}: no scenario's analyses have such a metric; {hint}")
    return Goal(metric=metric, sense=sense, scenarios=having)


def check_budget(budget: int | None) -> None:
    if budget is not None and not 2 <= budget <= MOST_BUDGET:
        raise InputError(f"--budget: should be from 2 to {MOST_BUDGET:,}")


def _check_numbers(request: Request) -> None:
    if not 0 <= request.margin < 100:
        raise InputError("--margin: should be from 0 to below 100, in per cent")
    check_budget(request.budget)
    if request.seed < 0:
        raise InputError("--seed: should be from 0")
    if not request.sources:
        raise InputError("give at least one scenario")


def plan_tuning(request: Request) -> Plan:
    _check_numbers(request)
    overrides = _overrides(request)
    scenarios: list[Scenario] = []
    for source, own in overrides.items():
        scenarios.append(_scenario(source, own, scenarios))
    trials = make_trials(scenarios, request.variations, request.seed)
    ranges = _ranges(request.vary, scenarios, trials)
    plan = Plan(
        scenarios={scenario.name: scenario.settings for scenario in scenarios},
        ranges=ranges,
        trials=trials,
        goal=(goal := _goal(request, scenarios)),
        margin=request.margin / 100,
        budget=request.budget or (60 + 40 * len(ranges)) * (2 if goal else 1),
        seed=request.seed,
        fixed=fixed_settings(
            scenarios, ranges, [text for own in overrides.values() for text in own]
        ),
        sources={
            scenario.name: [source, *dict.fromkeys(own)]
            for scenario, (source, own) in zip(scenarios, overrides.items(), strict=True)
        },
    )
    plan = plan.model_copy(update={"digests": plan.digests_now()})
    return Plan.model_validate_json(plan.model_dump_json())  # as a resumed tuning will read it
