"""The chassis node: the 14-DOF car, from actuator commands to state topics."""

from math import atan2, cos, sin, sqrt
from typing import Annotated, Any

from vd_core.block import Block, Parameters
from vd_core.numerics import clip, rk4
from vd_core.records import Record, Shape
from vd_core.schema import setting
from vd_core.vehicle import Vehicle, axle_of, wheel_position
from vd_plant.car_topics import Inputs, Outputs
from vd_plant.chassis_model import Config, Forces, Motion, rates, release_treads, steer_front_wheels
from vd_plant.contact import CREEP_SPEED, low_speed_of, slip_ratio
from vd_plant.integration import step_setting, substeps
from vd_plant.odometry import write_pose, write_twist
from vd_plant.road import Road, gravity_along, road_friction


class ChassisParameters(Parameters):
    step: float = step_setting(0.001)
    initial_speed: float = setting(0.0, "m/s", "Negative in reverse.", ge=-150, le=150)
    frozen_speed: bool = setting(
        False, "", "Keep the speed, though forces and load transfer act as if it changed."
    )
    road: Road = Road()


class State(Record):
    motion: Motion
    rate: Motion
    work: Annotated[list[Motion], Shape(3)]
    forces: Forces


def setup(parameters: ChassisParameters, car: Vehicle) -> tuple[Config, State]:
    count, length = substeps(parameters.period, parameters.step)
    config = Config(
        car=car,
        step=length,
        substeps=count,
        frozen_speed=parameters.frozen_speed,
        road=parameters.road,
        low_speed=[low_speed_of(axle, car.wheel_radius) for axle in (car.front, car.rear)],
    )
    speed = parameters.initial_speed
    return config, State(motion=Motion(vx=speed, spin=speed / car.wheel_radius))


def _read_road(config: Config, time: float, motion: Motion, forces: Forces) -> None:
    cosine, sine = cos(motion.yaw), sin(motion.yaw)
    for wheel in range(4):
        ahead, left = wheel_position(config.car, wheel)
        x, y = motion.x + cosine * ahead - sine * left, motion.y + sine * ahead + cosine * left
        forces.friction[wheel] = road_friction(config.road, wheel, time, x, y)
    forces.downhill = gravity_along(config.road.grade)


def _write_chassis(car: Vehicle, state: State, out: Any) -> None:
    motion = state.motion
    out.vx, out.vy, out.yaw_rate = motion.vx, motion.vy, motion.yaw_rate
    out.side_slip = atan2(motion.vy, max(abs(motion.vx), CREEP_SPEED))
    out.ax, out.ay = state.forces.total.x / car.mass, state.forces.total.y / car.mass
    out.az = state.rate.heave_rate
    out.roll, out.pitch, out.heave = motion.roll, motion.pitch, motion.heave
    out.roll_rate, out.pitch_rate = motion.roll_rate, motion.pitch_rate
    out.heave_rate = motion.heave_rate


def _write_wheels(car: Vehicle, state: State, out: Any) -> None:
    for wheel in range(4):
        corner, spin = state.forces.corners[wheel], state.motion.spin[wheel]
        out.spin[wheel] = spin
        out.slip_ratio[wheel] = slip_ratio(car.wheel_radius * spin, corner.forward_speed)
        forward = max(abs(corner.forward_speed), CREEP_SPEED)
        out.slip_angle[wheel] = atan2(-corner.lateral_speed, forward)
        out.load[wheel] = corner.load
        out.force_x[wheel], out.force_y[wheel] = corner.force_x, corner.force_y
        force = sqrt(corner.force_x**2 + corner.force_y**2)
        out.load_rate[wheel] = force / corner.load if corner.load > 0.0 else 0.0
        grip = axle_of(car, wheel).tyre.sliding_friction
        out.friction[wheel] = grip * state.forces.friction[wheel]
        out.steer_angle[wheel], out.stroke[wheel] = corner.steer, corner.stroke
        out.torque[wheel] = state.motion.drive_torque[wheel]


def _write_steering(car: Vehicle, forces: Forces, pinion_angle: float, out: Any) -> None:
    kingpin_moment = 0.0
    for wheel in range(2):
        corner = forces.corners[wheel]
        kingpin_moment += car.steering.caster_trail * corner.force_y - corner.aligning_torque
    out.hand_angle = out.pinion_angle = pinion_angle
    out.load_torque = kingpin_moment / car.steering.ratio
    out.hand_torque = out.load_torque / (1.0 + car.steering.assist)


def _write_actuators(motion: Motion, out: Any) -> None:
    out.rear_steer, out.deployment = motion.rear_steer, clip(motion.deployment, 0.0, 1.0)
    for wheel in range(4):
        out.suspension_force[wheel] = motion.suspension_force[wheel]
    for end in range(2):
        out.rudder_angle[end] = motion.rudder_angle[end]
        out.wing_angle[end] = motion.wing_angle[end]


def _write_odometry(car: Vehicle, motion: Motion, out: Any) -> None:
    position = (motion.x, motion.y, car.cg_height + motion.heave)
    write_pose(out, position, (motion.roll, motion.pitch, motion.yaw))
    turning = (motion.roll_rate, motion.pitch_rate, motion.yaw_rate)
    write_twist(out, (motion.vx, motion.vy, motion.heave_rate), turning)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, forces = config.car, state.forces
    lock = car.steering.lock * car.steering.ratio
    pinion_angle = clip(inputs.steer.angle, -lock, lock)
    steer_front_wheels(car, pinion_angle / car.steering.ratio, forces)
    _read_road(config, time, state.motion, forces)
    for _ in range(config.substeps if time > 0.0 else 0):
        rk4(rates, (config, inputs, forces), state.motion, state.work, config.step)
        release_treads(car, forces, state.motion)
    rates(config, inputs, forces, state.motion, state.rate)
    _write_chassis(car, state, outputs.chassis)
    _write_wheels(car, state, outputs.wheels)
    _write_steering(car, forces, pinion_angle, outputs.steering)
    _write_actuators(state.motion, outputs.actuators)
    _write_odometry(car, state.motion, outputs.odom)


BLOCK = Block("chassis", setup, step, plant=True)
