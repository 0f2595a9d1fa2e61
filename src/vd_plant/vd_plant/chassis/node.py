"""The chassis node: the 14-DOF car, from actuator commands to state topics."""

from math import atan2, sqrt
from typing import Annotated

import vd_plant.car_topics as car_topics
from vd_core.block import Block, topic
from vd_core.car.driveline import CREEP_SPEED, slip_ratio
from vd_core.car.tyre import peak_friction
from vd_core.msg import (
    ChassisActuators,
    ChassisState,
    EnergyState,
    Odometry,
    SteeringState,
    WheelState,
)
from vd_core.numerics import clip, rk4
from vd_core.orientation import body_rates, into_body
from vd_core.profile import profile, value_at
from vd_core.records import Record, Shape, copy
from vd_core.schema import setting
from vd_core.vehicle import Vehicle, axle_of, front_wheel_angle, radius_of
from vd_plant.car_parameters import CarParameters
from vd_plant.car_topics import Inputs
from vd_plant.chassis.corners import aligning_torque, keep_stable, release_treads
from vd_plant.chassis.energy import meter
from vd_plant.chassis.faults import Fault, span_of
from vd_plant.chassis.model import rates
from vd_plant.chassis.start import hold_on_hill, rolling
from vd_plant.chassis.state import Config, Forces, Motion
from vd_plant.chassis.surroundings import read_heights, read_world
from vd_plant.commands import Transit, delays_of, pass_on
from vd_plant.driveline.differentials import has_clutches
from vd_plant.integration import step_setting, substeps
from vd_plant.odometry import write_pose, write_twist
from vd_plant.tyres.contact import low_speed_of
from vd_plant.tyres.parking import scrub_torque, twist_after
from vd_plant.world.road import Road
from vd_plant.world.roughness import Tracks, generate
from vd_plant.world.wind import Wind


class ChassisParameters(CarParameters):
    step: float = step_setting(0.001)
    initial_speed: float = setting(
        0.0, "m/s", "Speed at the start; negative in reverse.", ge=-150, le=150
    )
    frozen_speed: bool = setting(
        False, "", "Hold the speed constant, while forces and load transfer act as if it changed."
    )
    road: Road = Road()
    wind: Wind = Wind()
    fault: Fault = Fault()


class Outputs(car_topics.Outputs):
    energy = topic("state/energy", optional=True)


class State(Record):
    motion: Motion
    rate: Motion
    work: Annotated[list[Motion], Shape(3)]
    forces: Forces
    energy: EnergyState
    transit: Transit


def setup(parameters: ChassisParameters, car: Vehicle) -> tuple[Config, State]:
    count, length = substeps(parameters.period, parameters.step)
    road, rough = parameters.road, parameters.road.roughness != "none"
    fault, faulty = span_of(parameters.fault, car)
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
        fault=fault,
        faulty=faulty,
        fault_time=parameters.fault.time,
        stuck=parameters.fault.kind == "stuck",
        low_speed=[low_speed_of(axle_of(car, wheel), radius_of(car, wheel)) for wheel in (0, 2)],
        clutches=has_clutches(car),
        delays=delays_of(parameters.command_delay, parameters.period),
        grades=profile(parameters.grades),
        line=road.line(),
    )
    motion = rolling(car, parameters.initial_speed, config.line, road.start)
    if parameters.grades and parameters.initial_speed == 0:
        hold_on_hill(car, road.grade + value_at(config.grades, 0.0), motion)
    return config, State(motion=motion, forces=Forces(progress=road.start))


def _write_chassis(config: Config, state: State, out: ChassisState) -> None:
    car, motion = config.car, state.motion
    out.vx, out.vy, out.yaw_rate = motion.vx, motion.vy, motion.yaw_rate
    out.side_slip = atan2(motion.vy, max(abs(motion.vx), CREEP_SPEED))
    out.ax, out.ay = state.forces.total.x / car.mass, state.forces.total.y / car.mass
    out.az = state.rate.heave_rate - (state.forces.lightening if config.line.steps > 0 else 0.0)
    out.roll, out.pitch, out.heave = motion.roll, motion.pitch, motion.heave
    out.roll_rate, out.pitch_rate = motion.roll_rate, motion.pitch_rate
    out.heave_rate = motion.heave_rate


def _write_wheels(car: Vehicle, state: State, out: WheelState) -> None:
    for wheel in range(4):
        corner, spin = state.forces.corners[wheel], state.motion.spin[wheel]
        out.spin[wheel] = spin
        out.slip_ratio[wheel] = slip_ratio(corner.radius * spin, corner.forward_speed)
        forward = max(abs(corner.forward_speed), CREEP_SPEED)
        out.slip_angle[wheel] = atan2(-corner.lateral_speed, forward)
        out.load[wheel] = corner.load
        out.force_x[wheel], out.force_y[wheel] = corner.force_x, corner.force_y
        force = sqrt(corner.force_x**2 + corner.force_y**2)
        out.load_rate[wheel] = force / corner.load if corner.load > 0.0 else 0.0
        axle, shafts = axle_of(car, wheel), state.forces.shafts
        out.friction[wheel] = peak_friction(axle.tyre, corner.load) * state.forces.friction[wheel]
        out.steer_angle[wheel], out.stroke[wheel] = corner.steer, corner.stroke - axle.sag
        out.road_height[wheel] = state.motion.road_height[wheel]
        out.torque[wheel] = shafts.drive[wheel] + shafts.coupling[wheel]


def _write_steering(car: Vehicle, forces: Forces, pinion_angle: float, out: SteeringState) -> None:
    kingpin_moment = 0.0
    for wheel in range(2):
        corner = forces.corners[wheel]
        kingpin_moment += car.steering.caster_trail * corner.force_y - aligning_torque(
            car, forces, wheel
        )
        if forces.twist[wheel] != 0.0:
            friction, twist = forces.friction[wheel], forces.twist[wheel]
            kingpin_moment += scrub_torque(car.front.tyre, corner.load, friction, twist)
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
    velocity = into_body((motion.vx, motion.vy, motion.heave_rate), motion.roll, motion.pitch)
    write_twist(out, velocity, body_rates(turning, motion.roll, motion.pitch))


def _steer(config: Config, state: State, pinion_angle: float) -> None:
    car, forces = config.car, state.forces
    for wheel in range(2):
        angle = front_wheel_angle(car, wheel, pinion_angle / car.steering.ratio)
        if car.front.tyre.moments:
            corner = forces.corners[wheel]
            speed = max(abs(corner.forward_speed), abs(corner.radius * state.motion.spin[wheel]))
            steered = angle - forces.front_steer[wheel]
            rolled = speed * config.step * config.substeps
            forces.twist[wheel] = twist_after(forces.twist[wheel], steered, rolled)
        forces.front_steer[wheel] = angle


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, forces, commands = config.car, state.forces, state.transit.arrived
    pass_on(config.delays, inputs, state.transit)
    lock = car.steering.hand_lock
    pinion_angle = clip(commands.steer.angle, -lock, lock)
    _steer(config, state, pinion_angle)
    forces.failed = config.fault >= 0 and time > config.fault_time
    read_world(config, time, state.motion, forces)
    keep_stable(car, forces)
    for _ in range(config.substeps if time > 0.0 else 0):
        if config.uneven:
            read_heights(config, state.motion, forces)
        rk4(rates, (config, commands, forces), state.motion, state.work, config.step)
        release_treads(car, forces, state.motion)
        meter(car, forces, state.motion, config.step, state.energy)
    rates(config, commands, forces, state.motion, state.rate)
    _write_chassis(config, state, outputs.chassis)
    _write_wheels(car, state, outputs.wheels)
    _write_steering(car, forces, pinion_angle, outputs.steering)
    _write_actuators(state.motion, outputs.actuators)
    _write_odometry(car, state.motion, outputs.odom)
    copy(state.energy, outputs.energy)


BLOCK = Block("chassis", setup, step, plant=True)
