"""The wheel_slip node: a car in a straight line on its driven wheels (Inoue 2013, eqs 1 to 5)."""

from typing import Annotated

from pydantic import model_validator

from vd_core.block import Block
from vd_core.car.driveline import CREEP_SPEED, drive_share, running_resistance, slip_ratio
from vd_core.car.friction import FrictionCurve, friction_at
from vd_core.msg import WheelCommand, WheelState
from vd_core.numerics import clip, rk4
from vd_core.profile import Profile, profile, value_at
from vd_core.records import PerWheel, Record, Shape, clear
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load
from vd_plant.car_parameters import CarParameters
from vd_plant.car_topics import Inputs, Outputs
from vd_plant.commands import Delays, Transit, delays_of, pass_on
from vd_plant.driveline.actuators import limit_motors, wheel_actuator_rates
from vd_plant.integration import step_setting, substeps
from vd_plant.odometry import write_pose, write_twist
from vd_plant.tyres.contact import spin_acceleration
from vd_plant.world.road import grade_setting
from vd_plant.world.slope import gravity_on

MAX_CHANGES = 32


class Change(Model):
    surface: FrictionCurve = setting(..., "", "The road surface after the change.")
    time: float = setting(0.0, "s", "Earliest time at which the surface changes.", ge=0)
    distance: float = setting(0.0, "m", "Earliest distance at which the surface changes.", ge=0)

    @model_validator(mode="after")
    def _happens(self) -> "Change":
        if not (self.time or self.distance):
            raise ValueError("give the time or the distance of the change")
        return self


class WheelSlipParameters(CarParameters):
    step: float = step_setting(0.00025)
    initial_speed: float = setting(
        0.0, "m/s", "Speed at the start; negative in reverse.", ge=-150, le=150
    )
    surface: FrictionCurve = setting(
        "wet",
        "",
        "The road surface: dry, wet, snow, ice, or a curve's B, C, D and E.",
        validate_default=True,
    )
    changes: Annotated[list[Change], Shape(MAX_CHANGES)] = setting(
        [],
        "",
        "Later changes of road surface; the last one reached applies.",
        max_length=MAX_CHANGES,
    )
    running_resistance: bool = setting(False, "", "Add the vehicle's rolling resistance and drag.")
    grade: float = grade_setting()


class Config(Record):
    car: Vehicle
    parameters: WheelSlipParameters
    changes: int
    step: float
    substeps: int
    slowest: float  # the least divisor of slip
    delays: Delays
    grades: Profile


class Motion(Record):
    distance: float
    speed: float
    spin: PerWheel
    drive_torque: PerWheel
    brake_torque: PerWheel


class Forces(Record):
    surface: FrictionCurve
    push: PerWheel
    ax: float
    gravity: float  # forwards
    withheld: PerWheel  # of the motion's drive torque, by limits of power and speed


class State(Record):
    motion: Motion
    work: Annotated[list[Motion], Shape(3)]
    forces: Forces
    transit: Transit


def setup(parameters: WheelSlipParameters, car: Vehicle) -> tuple[Config, State]:
    count, length = substeps(parameters.period, parameters.step)
    surfaces = [parameters.surface, *(change.surface for change in parameters.changes)]
    slope = max(curve.B * curve.C * curve.D for curve in surfaces)
    slope *= max(car.front.tyre.grip, car.rear.tyre.grip)
    # Slip settles at this rate over the speed, which must stay slow enough for the step.
    settling = [
        slope
        * static_load(car, wheel)
        * radius_of(car, wheel) ** 2
        / axle_of(car, wheel).wheel_inertia
        for wheel in range(4)
        if drive_share(car, wheel)
    ]
    config = Config(
        car=car,
        parameters=parameters,
        changes=len(parameters.changes),
        step=length,
        substeps=count,
        slowest=max(CREEP_SPEED, max(settling, default=0) * length / 2),
        delays=delays_of(parameters.command_delay, parameters.period),
        grades=profile(parameters.grades),
    )
    speed = parameters.initial_speed
    spin = [speed / radius_of(car, wheel) for wheel in range(4)]
    return config, State(motion=Motion(speed=speed, spin=spin))


def _rates(
    config: Config, command: WheelCommand, forces: Forces, motion: Motion, rate: Motion
) -> None:
    car = config.car
    wheel_actuator_rates(car, command, motion, rate, config.step)
    if car.has_driveline:
        limit_motors(car, command, motion.speed, motion, rate, forces.withheld, config.step)
    total = -running_resistance(car, motion.speed) if config.parameters.running_resistance else 0.0
    for wheel in range(4):
        grip = static_load(car, wheel) * axle_of(car, wheel).tyre.grip
        radius, brake = radius_of(car, wheel), motion.brake_torque[wheel]
        if drive_share(car, wheel) > 0.0:
            tread = radius * motion.spin[wheel]
            slip = (tread - motion.speed) / max(abs(tread), abs(motion.speed), config.slowest)
            forces.push[wheel] = grip * friction_at(forces.surface, slip)
            torque = (
                motion.drive_torque[wheel] - forces.withheld[wheel] - radius * forces.push[wheel]
            )
            inertia = axle_of(car, wheel).wheel_inertia
            rate.spin[wheel] = spin_acceleration(inertia, motion.spin[wheel], torque, brake)
        else:  # it rolls without mass or slip
            braking = min(brake / radius, grip * forces.surface.D)
            forces.push[wheel] = -braking * clip(motion.speed / CREEP_SPEED, -1.0, 1.0)
        total += forces.push[wheel]
    forces.ax = total / car.mass
    rate.distance, rate.speed = motion.speed, forces.ax + forces.gravity


def _write_wheels(car: Vehicle, motion: Motion, forces: Forces, out: WheelState) -> None:
    for wheel in range(4):
        driven = drive_share(car, wheel) > 0.0
        out.spin[wheel] = motion.spin[wheel] if driven else motion.speed / radius_of(car, wheel)
        if driven:
            out.slip_ratio[wheel] = slip_ratio(
                radius_of(car, wheel) * out.spin[wheel], motion.speed
            )
        out.load[wheel], out.force_x[wheel] = static_load(car, wheel), forces.push[wheel]
        out.load_rate[wheel] = abs(forces.push[wheel]) / out.load[wheel]
        out.friction[wheel] = forces.surface.D * axle_of(car, wheel).tyre.grip
        out.torque[wheel] = motion.drive_torque[wheel] - forces.withheld[wheel]


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    motion, forces, command = state.motion, state.forces, state.transit.arrived.wheels
    pass_on(config.delays, inputs, state.transit)
    forces.gravity = gravity_on(config.parameters.grade + value_at(config.grades, time), 0.0)[0]
    forces.surface = config.parameters.surface
    for index in range(config.changes):
        change = config.parameters.changes[index]
        if time >= change.time and abs(motion.distance) >= change.distance:
            forces.surface = change.surface
    for _ in range(config.substeps if time > 0.0 else 0):
        rk4(_rates, (config, command, forces), motion, state.work, config.step)
    _rates(config, command, forces, motion, state.work[1])

    clear(outputs)
    outputs.chassis.vx, outputs.chassis.ax = motion.speed, forces.ax
    _write_wheels(config.car, motion, forces, outputs.wheels)
    write_pose(outputs.odom, (motion.distance, 0.0, config.car.cg_height), (0.0, 0.0, 0.0))
    write_twist(outputs.odom, (motion.speed, 0.0, 0.0), (0.0, 0.0, 0.0))


BLOCK = Block("wheel_slip", setup, step, plant=True)
