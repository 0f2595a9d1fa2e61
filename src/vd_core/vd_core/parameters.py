"""The parameters that every block has."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from pydantic import field_validator, model_validator

from vd_core.files.yaml_file import path_of
from vd_core.profile import read_points, takes_points
from vd_core.schema import Model, setting, unit_of

CLOCK_STEP = 100_000  # nanoseconds; every period is a whole number of these


def period_setting(default: float) -> float:
    """Declare a block's `period` with another default than 2 ms."""
    return cast(
        float, setting(default, "s", "Time between steps; a multiple of 0.1 ms.", ge=1e-4, le=1.0)
    )


class Parameters(Model):
    """What every block has. A block's own parameters extend this."""

    period: float = period_setting(0.002)
    input_timeout: float = setting(
        0.1, "s", "In real time, the age at which an input is stale.", ge=0.002, le=60
    )

    @field_validator("period")
    @classmethod
    def _on_the_clock(cls, period: float) -> float:
        if round(period * 1e9) % CLOCK_STEP:
            raise ValueError(f"should be a multiple of the clock step, 0.0001 s, not {period}")
        return period

    @model_validator(mode="before")
    @classmethod
    def _read_tables(cls, given: Any) -> Any:
        """Where points over time are wanted, a file's name stands for its content."""
        if not isinstance(given, dict):
            return given
        read = {
            name: cls.points_from(path_of(given[name]), name, given)
            for name, field in cls.model_fields.items()
            if takes_points(field) and isinstance(given.get(name), str)
        }
        return given | read

    @classmethod
    def points_from(cls, path: Path, name: str, given: dict[str, object]) -> list[list[float]]:
        return read_points(path, [name], unit_of(cls.model_fields[name]))

    def silent_outputs(self) -> set[str]:
        """The outputs that, with these parameters, are left for somebody else to publish."""
        return set()

    def wanted_inputs(self) -> set[str]:
        """The optional inputs that, with these parameters, hardware must give all the same."""
        return set()

    def beside(self, others: Mapping[str, "Parameters"]) -> "Parameters":
        """These parameters, with whatever they take from those of the scenario's other nodes."""
        return self

    def natural_duration(self) -> float | None:
        """How long a scenario that states no duration must run for this node's sake."""
        return None
