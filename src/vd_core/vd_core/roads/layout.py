"""The keys that give a road its shape, which the plant, the driver and the analysis share."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator, model_validator

from vd_core.errors import suggest
from vd_core.files.yaml_file import path_of
from vd_core.roads.fitting import fit_line
from vd_core.roads.line import RoadLine
from vd_core.roads.reading import MAX_ROWS, USUAL_WIDTH, read_centre_line
from vd_core.schema import Model, setting

BUILT_IN = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.csv"))}
Row = Annotated[list[float], Field(min_length=2, max_length=5)]


class RoadLayout(Model):
    centre_line: list[Row] = setting(
        [],
        "m, m, m, 1, 1",
        "The road's centre line: a built-in name, a CSV file, or rows of `[x, y, width, grade, "
        "bank]`.",
        max_length=MAX_ROWS,
    )
    closed: bool | None = setting(
        None, "", "Whether the road is a closed circuit; by default this is judged from its ends."
    )
    smoothing: float | None = setting(
        None,
        "m",
        "Length over which the centre line is smoothed; by default it is chosen from the noise.",
        ge=0,
        le=50,
    )
    start: float = setting(
        0.0, "m", "Distance along the centre line at which the car starts.", ge=0
    )

    @field_validator("centre_line", mode="before")
    @classmethod
    def _from_file(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return [] if given is None else given
        if given not in BUILT_IN and not Path(given).suffix and not path_of(given).exists():
            raise ValueError(f"no road or file is called '{given}'; {suggest(given, BUILT_IN)}")
        return read_centre_line(BUILT_IN.get(given) or path_of(given))

    @field_validator("centre_line")
    @classmethod
    def _whole_rows(cls, rows: list[Row]) -> list[Row]:
        rows = [[*row, *(USUAL_WIDTH, 0.0, 0.0)[len(row) - 2 :]] for row in rows]
        for number, (_, _, width, grade, bank) in enumerate(rows, 1):
            if not (0 < width <= 1000 and max(abs(grade), abs(bank)) <= 1):
                raise ValueError(
                    f"point {number}: a width is above 0 and up to 1000 m, "
                    "and grade and bank are rise over run, up to 1"
                )
        return rows

    @model_validator(mode="after")
    def _makes_a_road(self) -> "RoadLayout":
        if self.centre_line and self.start > (length := self.line().length):
            raise ValueError(f"start is past the end of the line, at {length:.1f} m")
        return self

    def line(self) -> RoadLine:
        if not self.centre_line:
            return RoadLine(steps=0)
        try:
            return fit_line(np.array(self.centre_line), self.closed, self.smoothing)
        except ValueError as error:
            raise ValueError(f"centre_line: {error}") from None
