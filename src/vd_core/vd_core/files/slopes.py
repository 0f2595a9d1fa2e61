"""Grade and bank in a table, which people give as a ratio, a percentage or an angle."""

from pathlib import Path

import numpy as np

from vd_core.files.table import Heading, Table
from vd_core.files.units import factor_to
from vd_core.records import Array

GRADE_NAMES = (
    *("grade", "cycGrade", "grades", "grad", "slope", "gradient", "incline", "inclination"),
    *(f"road {name}" for name in ("grade", "slope", "gradient", "incline", "inclination")),
)
STEEPEST_BARE = 0.45  # a larger number with no unit is more likely a percentage or degrees


def as_slope(table: Table, heading: Heading, values: Array) -> Array:
    """Rise over run."""
    if not heading.unit and np.abs(values).max() > STEEPEST_BARE:
        raise table.error(
            f"column '{heading.text}' reaches {np.abs(values).max():g}, so give its unit, as in "
            f"'{heading.name} (%)', '(deg)' or, for rise over run, '(1)'"
        )
    if angle := factor_to("rad", heading.unit):
        slopes = np.tan(np.clip(values * angle, -1.5, 1.5))
    else:
        slopes = values * (table.factor(heading, "1") if heading.unit else 1.0)
    if np.abs(slopes).max() > 1:
        raise table.error(f"column '{heading.text}' is steeper than the limit of 45 degrees")
    return np.asarray(slopes)


def read_grades(path: Path, required: bool = False) -> list[list[float]]:
    """Points over time; none if the table has no grade, or is level throughout."""
    table = Table(path)
    if not (heading := table.find(GRADE_NAMES)):
        if required:
            raise table.error("name the column to use 'grade'")
        return []
    lines, times, values = table.timed(table.time_heading(), [heading])
    if not np.nan_to_num(values).any():
        return []
    table.refuse_gaps(lines, values, [heading.text])
    return list(np.column_stack([times, as_slope(table, heading, values)]).tolist())
