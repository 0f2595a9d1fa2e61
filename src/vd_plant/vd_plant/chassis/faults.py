"""One failed actuator of the 14-DOF car."""

from typing import Literal

from pydantic import field_validator

from vd_core.car.aero import rudder_of, wing_of
from vd_core.car.motors import motor_of, wheels_with
from vd_core.errors import suggest
from vd_core.records import offset_of
from vd_core.schema import Model, setting
from vd_core.vehicle import WHEELS, Vehicle, axle_of
from vd_plant.chassis.state import Motion

_WHEEL_PARTS = {"motor": "drive_torque", "brake": "brake_torque", "suspension": "suspension_force"}
# Each actuator's place in the motion: a field, and an index into it.
ACTUATORS = {
    "rear_steer": ("rear_steer", 0),
    **{
        f"{end}_{part}": (f"{part}_angle", i)
        for part in ("rudder", "wing")
        for i, end in enumerate(("front", "rear"))
    },
    **{
        f"{part}_{w.lower()}": (field, i)
        for part, field in _WHEEL_PARTS.items()
        for i, w in enumerate(WHEELS)
    },
}


class Fault(Model):
    actuator: str = setting(
        "",
        "",
        "The actuator that fails, such as rear_steer, front_rudder, rear_wing, motor_fl, brake_rr "
        "or suspension_fr.",
    )
    kind: Literal["dead", "stuck"] = setting(
        "dead", "", "A `dead` actuator goes to zero, and a `stuck` one stays where it is."
    )
    time: float = setting(0.0, "s", "Time at which the actuator fails.", ge=0)

    @field_validator("actuator")
    @classmethod
    def _exists(cls, name: str) -> str:
        if name and name not in ACTUATORS:
            raise ValueError(f"no actuator is called '{name}'; {suggest(name, ACTUATORS)}")
        return name


def is_fitted(car: Vehicle, actuator: str) -> bool:
    field, index = ACTUATORS[actuator]
    most = {
        "rear_steer": car.rear_steer.high,
        "rudder_angle": rudder_of(car.aero, index).area * car.aero.rudder_actuator.high,
        "wing_angle": wing_of(car.aero, index).area * car.aero.wing_actuator.high,
        "drive_torque": motor_of(car, index).high,
        "brake_torque": axle_of(car, index).brake.high,
        "suspension_force": car.suspension.high,
    }
    return most[field] > 0


def position_of(fault: Fault) -> int:
    """Among the motion's numbers; -1 for no fault."""
    if not fault.actuator:
        return -1
    field, index = ACTUATORS[fault.actuator]
    return offset_of(Motion, field) + index


def span_of(fault: Fault, car: Vehicle) -> tuple[int, int]:
    """Where the failing numbers begin, and how many; a motor fails at all its wheels."""
    field, index = ACTUATORS.get(fault.actuator, ("", 0))
    first, end = wheels_with(car, index) if field == "drive_torque" else (index, index + 1)
    return position_of(fault) - index + first, end - first
