"""From a scenario and what is to vary in it, to a plan that is worth starting."""

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import islice
from pathlib import Path
from typing import Any

from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_runner.overrides import node_of, overrides_of
from vd_runner.scenario import Scenario, load_scenario, rebuild
from vd_runner.scenario_keys import VEHICLE_KEYS
from vd_studies.sweep.cases import Case, make_cases
from vd_studies.sweep.folder import Plan

PROBES = 20  # cases, of which one must be valid before anything starts


def names_a_file(text: str) -> bool:
    with suppress(OSError, ValueError):
        return not Path(text).is_absolute() and Path(text).is_file()
    return False


def _probes(cases: list[Case], key: str) -> list[str]:
    """Overrides with a key's least and greatest numbers, and with its first few other values."""
    words = dict.fromkeys(case[key] for case in cases if isinstance(case[key], str | bool))
    numbers = sorted(n for case in cases if isinstance(n := case[key], int | float))
    values = (cases[0][key], *numbers[:1], *numbers[-1:], *islice(words, PROBES))
    return list(dict.fromkeys(overrides_of({key: value})[0] for value in values))


def _without_implied(scenario: Scenario, cases: list[Case]) -> dict[str, Any]:
    """Its settings, less those that follow from a varied key, as the duration does from a cycle.

    A case then gives what the same values give with `--set`.
    """
    settings = deepcopy(scenario.settings)
    for key in (key for key in cases[0] if node_of(key) in scenario.stages):
        for change in _probes(cases, key):
            with suppress(InputError, KeyError):
                own, kept = (
                    rebuild(tree, scenario.name, [change]).settings
                    for tree in (scenario.written, scenario.settings)
                )
                if own["duration"] != kept["duration"]:
                    settings.pop("duration", None)
                for name, value in own["nodes"][node := node_of(key)].items():
                    if value != kept["nodes"][node][name]:
                        settings["nodes"][node].pop(name, None)
    return settings


def plan_sweep(
    source: str, vary: Sequence[str], overrides: Sequence[str], samples: int | None, seed: int
) -> Plan:
    scenario = load_scenario(source, [*overrides, "realtime=false"])
    cases = make_cases(vary, samples, seed, scenario.settings["nodes"])
    if not any(key.startswith(VEHICLE_KEYS) for key in cases[0]):
        scenario.check_vehicles()  # unlike a case, it still knows the lines of its files
    texts = {value for case in cases for value in case.values() if isinstance(value, str)}
    files = {text: str(Path.cwd()) for text in sorted(texts) if names_a_file(text)}
    plan = Plan(
        name=scenario.name,
        settings=_without_implied(scenario, cases),
        cases=cases,
        files=files,
        vehicle_format=VEHICLES.newest,
    )
    errors = []
    for number in range(0, len(cases), -(-len(cases) // PROBES)):
        try:
            plan.scenario(number).check_vehicles()
        except InputError as error:
            errors.append(re.sub("(?m)^--set", "--vary", str(error)))
        else:
            return plan.model_copy(update={"digests": plan.digests_now()})
    raise InputError(errors[0])
