"""The steering_rig node: Aoki's (2005) planetary-gear steering, its drives and the driver's arm."""

from math import copysign, pi
from typing import Annotated

import numpy as np

from vd_core.block import Block, Messages, Parameters, period_setting, topic
from vd_core.msg import RigCommand
from vd_core.numerics import clip, rk4
from vd_core.profile import Points, Profile, profile, value_at
from vd_core.records import PerAxle, Record, Shape, clear, copy
from vd_core.schema import Model, setting
from vd_core.vehicle import Rig, Vehicle
from vd_plant.integration import step_setting, substeps
from vd_plant.tyres.contact import spin_acceleration

RING, MAIN = 0, 1
MAX_DELAY = 15
LOCK_STIFFNESS, LOCK_DAMPING = 2000.0, 1.0  # of the clutch that joins ring and hand wheel


class Arm(Model):
    grip: float = setting(
        4.0, "N m/rad", "Stiffness with which the arms hold the angle that the driver wants.", ge=0
    )
    damping: float = setting(0.4, "N m s/rad", "Damping of the driver's arms.", ge=0)
    inertia: float = setting(0.03, "kg m^2", "Inertia of the driver's arms.", ge=0)
    anticipation: float = setting(
        1.0,
        "1",
        "Share of the expected hand torque (the bench's load, after assist) that the driver "
        "applies as feed-forward.",
        ge=0,
    )
    lag: float = setting(
        0.02, "s", "Time constant with which the arms follow the driver's wish.", ge=0.001
    )


class RigParameters(Parameters):
    period: float = period_setting(0.001)
    step: float = step_setting(0.000125)
    arm: Arm = Arm()
    load_scale: float = setting(
        1.0, "1", "Factor on the stiffness of the bench's spring in the vehicle file.", ge=0
    )
    road_torque: Points = setting([], "N m", "Disturbance torque at the pinion over time.")
    friction: float = setting(0.0, "N m", "Dry friction of the worm gear, at the pinion.", ge=0)
    backlash: float = setting(
        0.0, "rad", "Total play of the worm gear, at the pinion.", ge=0, le=0.5
    )
    encoder_counts: int = setting(
        14_400, "1/turn", "Resolution of the angle encoders; 0 measures exactly.", ge=0, le=2**32
    )
    failure_time: float = setting(
        1e9, "s", "Time at which both motors fail and the gear locks.", ge=0
    )
    command_delay: int = setting(0, "periods", "Extra delay of `command/rig`.", ge=0, le=MAX_DELAY)


class Inputs(Messages):
    wish = topic("command/steer", optional=True)
    road = topic("state/steering", optional=True)
    drives = topic("command/rig", optional=True)


class Outputs(Messages):
    pinion = topic("command/steer")
    steering = topic("state/steering")


class Config(Record):
    car: Vehicle
    parameters: RigParameters
    road_torque: Profile
    step: float
    substeps: int


class Motion(Record):
    wish: float  # the angle that the arms aim for
    hand: float
    hand_rate: float
    motor: PerAxle  # ring, and main motor as seen at the pinion
    motor_rate: PerAxle
    pinion: float
    pinion_rate: float
    offset: PerAxle  # each drive's, carried on between commands


class Torques(Record):
    disturbance: float
    motor: PerAxle
    shaft: float
    lock: float
    load: float


class State(Record):
    motion: Motion
    work: Annotated[list[Motion], Shape(3)]
    torques: Torques
    queue: Annotated[list[RigCommand], Shape(MAX_DELAY + 1)]
    count: int
    drives: RigCommand


def setup(parameters: RigParameters, car: Vehicle) -> tuple[Config, State]:
    count, length = substeps(parameters.period, parameters.step)
    road_torque = profile(parameters.road_torque)
    config = Config(
        car=car, parameters=parameters, road_torque=road_torque, step=length, substeps=count
    )
    return config, State()


def _encoder(parameters: RigParameters, angle: float) -> float:
    if parameters.encoder_counts == 0:
        return angle
    count = 2.0 * pi / parameters.encoder_counts
    return count * float(np.rint(angle / count))


def _drive_torque(config: Config, drives: RigCommand, motion: Motion, motor: int) -> float:
    """The position loop inside a drive. Drives time the encoders' edges, so speeds are exact."""
    parameters, rig = config.parameters, config.car.steering.rig
    lag = _encoder(parameters, motion.hand) - _encoder(parameters, motion.motor[motor])
    rate_error = motion.hand_rate + drives.offset_rate[motor] - motion.motor_rate[motor]
    torque = drives.torque[motor] + drives.stiffness[motor] * (lag + motion.offset[motor])
    limit = rig.ring_torque if motor == RING else rig.main_torque
    return clip(torque + drives.damping[motor] * rate_error, -limit, limit)


def _shaft_torque(rig: Rig, motion: Motion) -> float:
    """From the sun gear to the pinion. The sun's angle is eq 3.5."""
    sun = (1.0 + rig.gear_ratio) * motion.hand - rig.gear_ratio * motion.motor[RING]
    sun_rate = (1.0 + rig.gear_ratio) * motion.hand_rate - rig.gear_ratio * motion.motor_rate[RING]
    twist, twist_rate = sun - motion.pinion, sun_rate - motion.pinion_rate
    return float(rig.shaft_stiffness * twist + rig.shaft_damping * twist_rate)


def _worm_torque(rig: Rig, backlash: float, motion: Motion) -> float:
    """From the main motor to the pinion. Teeth that have parted carry nothing."""
    twist = motion.motor[MAIN] - motion.pinion
    pressed = abs(twist) - backlash / 2.0
    if pressed < 0.0:
        return 0.0
    rubbing = rig.worm_damping * (motion.motor_rate[MAIN] - motion.pinion_rate)
    return float(rig.worm_stiffness * copysign(pressed, twist) + rubbing)


def _arm_torque(config: Config, motion: Motion, wish_rate: float) -> float:
    arm, steering = config.parameters.arm, config.car.steering
    expected = steering.rig.load_stiffness * motion.wish + steering.rig.load_damping * wish_rate
    holding = arm.anticipation * expected / (1.0 + steering.assist)
    return (
        holding
        + arm.grip * (motion.wish - motion.hand)
        + arm.damping * (wish_rate - motion.hand_rate)
    )


def _rates(
    config: Config,
    inputs: Inputs,
    drives: RigCommand,
    torques: Torques,
    motion: Motion,
    rate: Motion,
) -> None:
    parameters, rig = config.parameters, config.car.steering.rig
    rate.wish = (inputs.wish.angle - motion.wish) / parameters.arm.lag
    rate.hand, rate.pinion = motion.hand_rate, motion.pinion_rate
    for motor in range(2):
        torques.motor[motor] = _drive_torque(config, drives, motion, motor)
        rate.motor[motor], rate.offset[motor] = motion.motor_rate[motor], drives.offset_rate[motor]
    shaft = torques.shaft = _shaft_torque(rig, motion)
    worm = _worm_torque(rig, parameters.backlash, motion)
    spring = parameters.load_scale * rig.load_stiffness * motion.pinion
    road = inputs.road.load_torque if inputs.road.live else spring
    torques.load = road + rig.load_damping * motion.pinion_rate - torques.disturbance

    torques.lock = 0.0
    if not drives.engage:
        slack = motion.hand + motion.offset[RING] - motion.motor[RING]
        slipping = motion.hand_rate - motion.motor_rate[RING]
        torques.lock = LOCK_STIFFNESS * slack + LOCK_DAMPING * slipping

    hand = (
        _arm_torque(config, motion, rate.wish) - rig.hand_damping * motion.hand_rate - torques.lock
    )
    inertia = rig.hand_inertia + parameters.arm.inertia
    rate.hand_rate = (hand - (1.0 + rig.gear_ratio) * shaft) / inertia
    ring = torques.motor[RING] + torques.lock - rig.ring_damping * motion.motor_rate[RING]
    rate.motor_rate[RING] = (ring + rig.gear_ratio * shaft) / rig.ring_inertia
    rate.motor_rate[MAIN] = spin_acceleration(
        rig.main_inertia, motion.motor_rate[MAIN], torques.motor[MAIN] - worm, parameters.friction
    )
    rate.pinion_rate = (shaft + worm - torques.load) / rig.pinion_inertia


def _take_command(time: float, config: Config, state: State, command: RigCommand) -> None:
    """Unless engaged, both motors are off and the gear locks as it stands: manual steering."""
    copy(command, state.queue[state.count % (MAX_DELAY + 1)])
    due = state.queue[(state.count - config.parameters.command_delay) % (MAX_DELAY + 1)]
    state.count += 1
    motion, drives = state.motion, state.drives
    if due.engage > 0.25 and time <= config.parameters.failure_time:
        copy(due, drives)
        motion.offset[RING], motion.offset[MAIN] = drives.offset[RING], drives.offset[MAIN]
        return
    if drives.engage:
        motion.offset[RING] = motion.motor[RING] - motion.hand
    clear(drives)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    motion, torques, parameters = state.motion, state.torques, config.parameters
    _take_command(time, config, state, inputs.drives)
    torques.disturbance = value_at(config.road_torque, time)
    for _ in range(config.substeps if time > 0.0 else 0):
        rk4(_rates, (config, inputs, state.drives, torques), motion, state.work, config.step)
    _rates(config, inputs, state.drives, torques, motion, state.work[1])

    out = outputs.steering
    outputs.pinion.angle = motion.pinion
    out.hand_angle = _encoder(parameters, motion.hand)
    out.pinion_angle = _encoder(parameters, motion.pinion)
    out.ring_angle = _encoder(parameters, motion.motor[RING])
    out.hand_torque = (1.0 + config.car.steering.rig.gear_ratio) * torques.shaft + torques.lock
    out.load_torque = torques.load
    out.ring_torque, out.main_torque = torques.motor[RING], torques.motor[MAIN]


BLOCK = Block("steering_rig", setup, step, plant=True)
