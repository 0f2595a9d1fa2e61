"""How a scenario wants a run judged: its analyses, and its limits on their metrics."""

from typing import Any

from pydantic import field_validator, model_validator

from vd_analysis.analyses import Analyses
from vd_analysis.readings import Check as Check
from vd_analysis.readings import Metric as Metric
from vd_analysis.readings import describe
from vd_core.errors import InputError, suggest
from vd_core.files.quantities import read_quantity, split_quantity
from vd_core.files.yaml_file import place_of
from vd_core.schema import Model, setting, validate
from vd_core.setting_units import SettingError

STANDARD = "standard"


class Limits(Model):
    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _can_be_met(self) -> "Limits":
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max")
        return self


def _in_unit(name: str, limits: Any) -> Any:
    """A limit that carries a unit becomes a number in its metric's."""
    if not isinstance(limits, dict):
        return limits
    unit, numbers = describe(name).unit.replace("²", "^2").replace("³", "^3") or "1", {}
    for side, limit in limits.items():
        if isinstance(limit, str) and split_quantity(limit):
            try:
                numbers[side] = read_quantity(limit, unit)
            except ValueError as error:
                raise SettingError(str(error), name, side) from None
    return limits | numbers


class Criteria(Model):
    """How a run is judged."""

    analyses: Analyses = Analyses()
    checks: dict[str, Limits] = setting({}, "", "Limits on metrics, by name.")

    @field_validator("checks", mode="before")
    @classmethod
    def _without_nulls(cls, checks: Any) -> Any:
        if not isinstance(checks, dict):
            return {} if checks is None else checks
        return {name: _in_unit(name, each) for name, each in checks.items() if each is not None}


def _by_the_standard(given: dict[str, Any], source: str, mass: float) -> dict[str, Any]:
    """The checks, with a number for each limit that is the word `standard`."""
    checks = dict(given["checks"])
    for name, limits in given["checks"].items():
        if isinstance(limits, dict) and STANDARD in limits.values():
            analyses = validate(Criteria, given | {"checks": {}}, source).analyses.chosen()
            known = {n: v for each in analyses for n, v in each.standard_limits(mass).items()}
            number = known.get(name, STANDARD)
            checks[name] = {side: number if v == STANDARD else v for side, v in limits.items()}
    return checks


def read_criteria(settings: dict[str, Any], source: str, mass: float = 0.0) -> Criteria:
    """The criteria among a scenario's keys, for a vehicle of this mass."""
    given = {key: value for key, value in settings.items() if key in Criteria.model_fields}
    if isinstance(given.get("checks"), dict):
        given["checks"] = _by_the_standard(given, source, mass)
    criteria = validate(Criteria, given, source)
    known = [name for analysis in criteria.analyses.chosen() for name in analysis.metrics()]
    for name in given.get("checks") or ():
        if name in criteria.checks and name not in known:
            owners = [f"analyses.{key}" for key in Analyses.offering(name)]
            hint = f"add {' or '.join(owners)}" if owners else suggest(name, known)
            raise InputError(
                f"{place_of(name, source)}: checks.{name}: the scenario's analyses have no such "
                f"metric; {hint}"
            )
    return criteria
