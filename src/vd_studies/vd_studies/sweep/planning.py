"""From a scenario and what is to vary in it, to a plan that is worth starting."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_runner.scenario import load_scenario
from vd_runner.scenario_keys import VEHICLE_KEYS
from vd_studies.sweep.cases import make_cases
from vd_studies.sweep.folder import Plan

PROBES = 20  # cases, of which one must be valid before anything starts


def names_a_file(text: str) -> bool:
    with suppress(OSError, ValueError):
        return not Path(text).is_absolute() and Path(text).is_file()
    return False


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
        settings=scenario.settings,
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
            return plan
    raise InputError(errors[0])
