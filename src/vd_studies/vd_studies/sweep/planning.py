"""From a scenario and what is to vary in it, to a plan that is worth starting."""

from collections.abc import Sequence

from vd_core.errors import InputError
from vd_runner.scenario import load_scenario
from vd_studies.sweep.cases import make_cases
from vd_studies.sweep.folder import Plan

PROBES = 20  # cases, of which one must be valid before anything starts


def plan_sweep(
    source: str, vary: Sequence[str], overrides: Sequence[str], samples: int | None, seed: int
) -> Plan:
    cases = make_cases(vary, samples, seed)
    scenario = load_scenario(source, [*overrides, "realtime=false"])
    plan, errors = Plan(name=scenario.name, settings=scenario.settings, cases=cases), []
    for number in range(0, len(cases), -(-len(cases) // PROBES)):
        try:
            plan.scenario(number)
        except InputError as error:
            errors.append(str(error).replace("--set", "--vary"))
        else:
            return plan
    raise InputError(errors[0])
