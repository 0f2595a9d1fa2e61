"""Whether a vehicle makes sense as a whole, and which slip of units would explain it if not."""

from vd_core.car.plausibility.verdict import (
    checked_vehicle,
    refuse_slips,
    scenario_notes,
    vehicle_notes,
)

__all__ = ["checked_vehicle", "refuse_slips", "scenario_notes", "vehicle_notes"]
