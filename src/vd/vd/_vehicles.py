"""A vehicle on paper."""

import vd_studies.data_sheet.sheet as sheet
from vd._arguments import Overrides, PathLike, assignments_from, source_from


def data_sheet(vehicle: PathLike, overrides: Overrides | None = None) -> sheet.DataSheet:
    """Work out a vehicle's handling, ride and limits, as `vd vehicle` does.

    Args:
        vehicle: A name from `vd list`, or a YAML file.
        overrides: Changes to its keys, as `{"front.spring": "30 N/mm"}`.
    """
    return sheet.data_sheet(source_from(vehicle), assignments_from(overrides))
