"""The chassis node: the 14-DOF car, from actuator commands to state topics."""

from math import atan2, cos, sin, sqrt
from typing import Annotated

from vd_core.block import Block, Parameters
from vd_core.car.driveline import CREEP_SPEED, slip_ratio
from vd_core.msg import ChassisActuators, ChassisState, Odometry, SteeringState, WheelState
from vd_core.numerics import clip, rk4, smoothstep
from vd_core.records import Record, Shape
from vd_core.schema import setting
from vd_core.vehicle import Vehicle, axle_of, front_wheel_angle, wheel_position
from vd_plant.car_topics import Inputs, Outputs
from vd_plant.chassis.corners import aligning_torque, release_treads
from vd_plant.chassis.faults import Fault, position_of
from vd_plant.chassis.model import rates
from vd_plant.chassis.state import Config, Forces, Motion
from vd_plant.integration import step_setting, substeps
from vd_plant.odometry import write_pose, write_twist
from vd_plant.tyres.contact import low_speed_of
from vd_plant.world.road import Road, bump_height, gravity_on, road_friction
from vd_plant.world.roughness import Tracks, generate, roughness_at
from vd_plant.world.wind import Wind, crosswind

RUN_IN = 20.0  # m over which roughness grows to its full size


class ChassisParameters(Parameters):
    step: float = step_setting(0.001)
    initial_speed: float = setting(0.0, "m/s", "Negative in reverse.", ge=-150, le=150)
    frozen_speed: bool = setting(
        False, "", "Keep the speed, though forces and load transfer act as if it changed."
    )
    road: Road = Road()
    wind: Wind = Wind()
    fault: Fault = Fault()


class State(Record):
    motion: Motion
    rate: Motion
    work: Annotated[list[Motion], Shape(3)]
    forces: Forces


def setup(parameters: ChassisParameters, car: Vehicle) -> tuple[Config, State]:
    count, length = substeps(parameters.period, parameters.step)
    road, rough = parameters.road, parameters.road.roughness != "none"
    config = Config(
        car=car,
        step=length,
        substeps=count,
        frozen_speed=parameters.frozen_speed,
        road=road,
        rough=rough,
        uneven=rough or bool(road.bumps),
        tracks=generate(road.roughness, road.seed) if rough else Tracks(),
        wind=parameters.wind,
        fault=position_of(parameters.fault),
        fault_time=parameters.fault.time,
        stuck=parameters.fault.kind == "stuck",
        low_speed=[low_speed_of(axle, car.wheel_radius) for axle in (car.front, car.rear)],
    )
    speed = parameters.initial_speed
    return config, State(motion=Motion(vx=speed, spin=speed / car.wheel_radius))


def _contact_point(car: Vehicle, motion: Motion, wheel: int, further: float) -> tuple[float, float]:
    """On the road, after rolling `further` metres."""
    (ahead, left), cosine, sine = wheel_position(car, wheel), cos(motion.yaw), sin(motion.yaw)
    ahead += further
    return motion.x + cosine * ahead - sine * left, motion.y + sine * ahead + cosine * left


def _read_world(config: Config, time: float, motion: Motion, forces: Forces) -> None:
    road = config.road
    for wheel in range(4):
        x, y = _contact_point(config.car, motion, wheel, 0.0)
        forces.friction[wheel] = road_friction(road, wheel, time, x, y)
    forces.gravity_x, forces.gravity_y, forces.lightening = gravity_on(road.grade, road.bank)
    along, across = -config.wind.head, crosswind(config.wind, time, motion.x)
    cosine, sine = cos(motion.yaw), sin(motion.yaw)
    forces.wind_x, forces.wind_y = cosine * along + sine * across, cosine * across - sine * along


def _read_heights(config: Config, motion: Motion, forces: Forces) -> None:
    """The rate at which the road rises to its height at the end of the coming step."""
    further = motion.vx * config.step
    for wheel in range(4):
        x, y = _contact_point(config.car, motion, wheel, further)
        height = bump_height(config.road, x, y)
        if config.rough:  # it begins smoothly, where the front wheels start
            distance = motion.distance + further - (0.0 if wheel < 2 else config.car.wheelbase)
            start = smoothstep(abs(distance), config.car.wheelbase, config.car.wheelbase + RUN_IN)
            height += start * roughness_at(config.tracks, wheel % 2, distance)
        forces.road_rate[wheel] = (height - motion.road_height[wheel]) / config.step


def _write_chassis(car: Vehicle, state: State, out: ChassisState) -> None:
    motion = state.motion
    out.vx, out.vy, out.yaw_rate = motion.vx, motion.vy, motion.yaw_rate
    out.side_slip = atan2(motion.vy, max(abs(motion.vx), CREEP_SPEED))
    out.ax, out.ay = state.forces.total.x / car.mass, state.forces.total.y / car.mass
    out.az = state.rate.heave_rate
    out.roll, out.pitch, out.heave = motion.roll, motion.pitch, motion.heave
    out.roll_rate, out.pitch_rate = motion.roll_rate, motion.pitch_rate
    out.heave_rate = motion.heave_rate


def _write_wheels(car: Vehicle, state: State, out: WheelState) -> None:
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
        out.road_height[wheel] = state.motion.road_height[wheel]
        out.torque[wheel] = state.motion.drive_torque[wheel]


def _write_steering(car: Vehicle, forces: Forces, pinion_angle: float, out: SteeringState) -> None:
    kingpin_moment = 0.0
    for wheel in range(2):
        corner = forces.corners[wheel]
        kingpin_moment += car.steering.caster_trail * corner.force_y - aligning_torque(
            car, forces, wheel
        )
    out.hand_angle = out.pinion_angle = pinion_angle
    out.load_torque = kingpin_moment / car.steering.ratio
    out.hand_torque = out.load_torque / (1.0 + car.steering.assist)


def _write_actuators(motion: Motion, out: ChassisActuators) -> None:
    out.rear_steer, out.deployment = motion.rear_steer, clip(motion.deployment, 0.0, 1.0)
    for wheel in range(4):
        out.suspension_force[wheel] = motion.suspension_force[wheel]
    for end in range(2):
        out.rudder_angle[end] = motion.rudder_angle[end]
        out.wing_angle[end] = motion.wing_angle[end]


def _write_odometry(car: Vehicle, motion: Motion, out: Odometry) -> None:
    position = (motion.x, motion.y, car.cg_height + motion.heave)
    write_pose(out, position, (motion.roll, motion.pitch, motion.yaw))
    turning = (motion.roll_rate, motion.pitch_rate, motion.yaw_rate)
    write_twist(out, (motion.vx, motion.vy, motion.heave_rate), turning)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, forces = config.car, state.forces
    lock = car.steering.lock * car.steering.ratio
    pinion_angle = clip(inputs.steer.angle, -lock, lock)
    for wheel in range(2):
        forces.front_steer[wheel] = front_wheel_angle(car, wheel, pinion_angle / car.steering.ratio)
    forces.failed = config.fault >= 0 and time > config.fault_time
    _read_world(config, time, state.motion, forces)
    for _ in range(config.substeps if time > 0.0 else 0):
        if config.uneven:
            _read_heights(config, state.motion, forces)
        rk4(rates, (config, inputs, forces), state.motion, state.work, config.step)
        release_treads(car, forces, state.motion)
    rates(config, inputs, forces, state.motion, state.rate)
    _write_chassis(car, state, outputs.chassis)
    _write_wheels(car, state, outputs.wheels)
    _write_steering(car, forces, pinion_angle, outputs.steering)
    _write_actuators(state.motion, outputs.actuators)
    _write_odometry(car, state.motion, outputs.odom)


BLOCK = Block("chassis", setup, step, plant=True)
