"""From the options that choose variations to each scenario's cases."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from vd_core.errors import InputError, warn_once
from vd_runner.overrides import node_of, overrides_of
from vd_runner.scenario import Scenario, rebuild
from vd_runner.scenario_keys import setting_named
from vd_studies.sweep.cases import Case, make_cases
from vd_studies.sweep.planning import names_a_file
from vd_studies.tune.plan import NOMINAL, Trial
from vd_studies.tune.ranges import is_whole
from vd_studies.tune.variations import HELD_OUT, between, blends, usual

MOST_VARIATIONS = 200
_RANDOM = re.compile(r"=\s*\w+ *\(.*\)\s*$")


@dataclass(frozen=True)
class Variations:
    """The user's own, as `vd sweep --vary` takes them, in place of the usual ones."""

    across: Sequence[str] = ()
    held_out: Sequence[str] = ()
    samples: int | None = None
    usual: bool = True


def _anchored(value: object) -> object:
    """A file gets its full path, so that the tuning can resume from any folder."""
    if isinstance(value, str) and "." in value and names_a_file(value):
        return str(Path(value).absolute())
    return value


def _own(
    option: str, axes: Sequence[str], samples: int | None, seed: int, scenarios: Sequence[Scenario]
) -> list[Case]:
    if not axes:
        return []
    nodes = {name: keys for each in scenarios for name, keys in each.settings["nodes"].items()}
    draws = (HELD_OUT if samples is None else samples) if any(map(_RANDOM.search, axes)) else None
    try:
        cases = make_cases(axes, draws, seed, nodes)
    except InputError as error:
        raise InputError(str(error).replace("--vary", option)) from None
    if len(cases) > MOST_VARIATIONS:
        raise InputError(f"{option}: makes {len(cases):,} variations; at most {MOST_VARIATIONS}")
    return [{key: _anchored(value) for key, value in case.items()} for case in cases]


def _takes_whole(key: str, scenarios: Sequence[Scenario]) -> bool:
    settings = (setting_named(key, scenario.settings["nodes"]) for scenario in scenarios)
    return any(setting and is_whole(setting.field.annotation) for setting in settings)


def _numbered(word: str, cases: list[Case]) -> dict[str, Case]:
    return {f"{word} {number}": case for number, case in enumerate(cases, 1)}


def _checked(scenario: Scenario, trial: Trial, option: str) -> Scenario:
    try:
        varied = rebuild(scenario.settings, scenario.name, overrides_of(trial.changes))
        varied.check_vehicles()
        return varied
    except InputError as error:
        if option:
            raise InputError(re.sub("(?m)^--set", option, str(error))) from None
        raise InputError(
            f"{scenario.name}: the variation '{trial.variation}' does not suit this car ({error}); "
            "give your own with --across, or none with --no-variations"
        ) from None


def _essence(scenario: Scenario) -> str:
    """The same for two cases that give the same run, whichever keys led to them."""
    graph = scenario.graph.model_copy(update={"plant_vehicle": scenario.graph.simulated_vehicle})
    return graph.model_dump_json() + scenario.criteria.model_dump_json()


def _trials(
    scenario: Scenario, cases: dict[str, Case], absent: set[str], option: str, held_out: bool
) -> Iterator[tuple[str, Trial]]:
    """Each with its essence, and without the keys of nodes that only the other scenarios have."""
    for name, case in cases.items():
        changes = {key: value for key, value in case.items() if node_of(key) not in absent}
        trial = Trial(scenario=scenario.name, variation=name, changes=changes, held_out=held_out)
        yield _essence(_checked(scenario, trial, option)), trial


def make_trials(scenarios: Sequence[Scenario], wanted: Variations, seed: int) -> list[Trial]:
    """The nominal car comes first in each scenario, and no case comes twice."""
    if wanted.samples is not None and not any(
        map(_RANDOM.search, (*wanted.across, *wanted.held_out))
    ):
        raise InputError("--samples N goes with uniform() or normal() in --across or --held-out")
    own = _own("--across", wanted.across, wanted.samples, seed, scenarios)
    unseen = _own("--held-out", wanted.held_out, wanted.samples, seed + 1, scenarios)
    if own and not unseen:
        unseen = between(own, {key for key in own[0] if _takes_whole(key, scenarios)}, seed)
    trials: list[Trial] = []
    for scenario in scenarios:
        absent = {name for each in scenarios for name in each.stages} - set(scenario.stages)
        tuned = _numbered("variation", own) or (usual(scenario) if wanted.usual else {})
        held = _numbered("held out", unseen or (blends(scenario, seed) if wanted.usual else []))
        seen: dict[str, Trial] = {}
        for essence, trial in (
            *_trials(scenario, {NOMINAL: {}} | tuned, absent, "--across" * bool(own), False),
            *_trials(scenario, held, absent, "--held-out" * bool(unseen), True),
        ):
            twin = seen.setdefault(essence, trial)
            if wanted.held_out and trial.held_out and trial.changes and not twin.held_out:
                warn_once(
                    f"--held-out {' '.join(overrides_of(trial.changes))} is left out, since it is "
                    f"the case '{twin.variation}' of {scenario.name}, which is tuned on"
                )
        trials += seen.values()
    return trials
