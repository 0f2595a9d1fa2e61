"""The parameters of every plant that moves the whole car."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import field_validator

from vd_core.block import Parameters
from vd_core.files.slopes import read_grades
from vd_core.profile import Points, within
from vd_core.schema import setting
from vd_plant.commands import CommandDelay


class CarParameters(Parameters):
    command_delay: CommandDelay = setting(
        CommandDelay(),
        "s",
        "Transport delay of the commands, rounded to whole periods. One number sets all three.",
    )
    grades: Points = setting(
        [],
        "1",
        "Grade over time, added to the road's. By default it comes from the driver's cycle.",
    )

    _grades = field_validator("grades")(within(-1, 1))

    @classmethod
    def points_from(cls, path: Path, name: str, given: dict[str, object]) -> list[list[float]]:
        if name == "grades":
            return read_grades(path, required=True)
        return super().points_from(path, name, given)

    def beside(self, others: Mapping[str, Parameters]) -> Parameters:
        cycles = (getattr(other, "cycle_grades", []) for other in others.values())
        return self.model_copy(update={"grades": self.grades or next(filter(None, cycles), [])})
