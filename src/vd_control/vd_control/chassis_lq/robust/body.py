"""Keeps the body level: wings and active suspension carry its loads, and damp what is left."""

from vd_control.chassis_lq.aero_laws import set_wings
from vd_control.chassis_lq.robust.tuning import Tuning
from vd_core.car.aero import body_loads, dynamic_pressure
from vd_core.msg import ChassisActuators, ChassisState
from vd_core.numerics import clip, lag_share
from vd_core.records import Record
from vd_core.vehicle import Axle, Vehicle, axle_of, side_of, weight_share

SMOOTHING = 0.03  # s; keeps the wheels' own shaking out of the loads


class Body(Record):
    ax: float
    ay: float


def _roll_stiffness(axle: Axle) -> float:
    return axle.spring * axle.track**2 / 2.0 + axle.anti_roll_bar


def level_body(
    car: Vehicle,
    tuning: Tuning,
    own: Body,
    chassis: ChassisState,
    authority: float,
    dt: float,
    command: ChassisActuators,
) -> None:
    own.ax += lag_share(dt, SMOOTHING) * (chassis.ax - own.ax)
    own.ay += lag_share(dt, SMOOTHING) * (chassis.ay - own.ay)
    lift, pitching = body_loads(car, chassis.vx, own.ax)
    if tuning.aero:
        command.deployment = authority
        pressure = authority * dynamic_pressure(car.aero, chassis.vx)
        lift, pitching, _ = set_wings(car, pressure, lift, pitching, command)
    springs = _roll_stiffness(car.front) + _roll_stiffness(car.rear)
    tyres = (
        car.front.tyre.vertical_stiffness * car.front.track**2
        + car.rear.tyre.vertical_stiffness * car.rear.track**2
    ) / 2.0
    leaning = (
        car.sprung_mass * car.roll_arm + car.mass * car.cg_height * springs / tyres
    )  # tyres give too
    rolling = leaning * own.ay + tuning.body_damping[0] * chassis.roll_rate
    pitching += tuning.body_damping[1] * chassis.pitch_rate
    lift += tuning.body_damping[2] * chassis.heave_rate
    for wheel in range(4):
        # The axles share the roll moment as their springs do, which keeps the car's balance.
        axle = axle_of(car, wheel)
        share = _roll_stiffness(axle) / springs
        force = -weight_share(car, wheel) * lift - side_of(wheel) * share * rolling / axle.track
        force += (pitching if wheel < 2 else -pitching) / (2.0 * car.wheelbase)
        force = clip(authority * force, car.suspension.low, car.suspension.high)
        command.suspension_force[wheel] = force
