"""The sensors node: IMU, wheel encoders, steering angle and ride height, with their errors."""

from math import cos, log, pi, sqrt
from typing import Annotated, ClassVar

import numpy as np

from vd_core.block import Block, Messages, Parameters, topic
from vd_core.car.imu import to_body
from vd_core.errors import InputError
from vd_core.records import Array, Record, Shape
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle
from vd_plant.sensor_faults import (
    ACCELERATION,
    CHANNELS,
    RATE,
    SPIN,
    STEERING,
    STROKE,
    Failure,
    SensorFault,
    failure_of,
    spoilt,
)

MAX_DELAY = 100  # periods
MAX_FAULTS = 16
_MODULUS, _MULTIPLIER = 2**31 - 1, 48_271  # Park and Miller's generator


class Errors(Model):
    """In the unit of what is measured."""

    RELATIVE_UNITS: ClassVar = dict.fromkeys(("noise", "bias", "resolution"), "{}")

    noise: float = setting(0.0, "", "Standard deviation of the noise on each sample.", ge=0)
    bias: float = setting(0.0, "", "Standard deviation of each channel's fixed offset.", ge=0)
    resolution: float = setting(0.0, "", "Quantisation step of the reading; 0 for none.", ge=0)
    delay: float = setting(
        0.0, "s", "Delay of the reading on top of one period, rounded to whole periods.", ge=0
    )


class SensorParameters(Parameters):
    seed: int = setting(0, "", "Random seed of the noise and the offsets.", ge=0)
    accelerometer: Errors = setting(
        Errors(noise=0.05, bias=0.03, resolution=0.002, delay=0.002),
        "m/s^2",
        "Errors of the three-axis accelerometer.",
    )
    gyro: Errors = setting(
        Errors(noise=0.001, bias=0.0005, resolution=0.0001, delay=0.002),
        "rad/s",
        "Errors of the three-axis gyro.",
    )
    wheel_speed: Errors = setting(
        Errors(noise=0.03, resolution=0.01, delay=0.002),
        "rad/s",
        "Errors of the four wheel-speed sensors.",
    )
    steering: Errors = setting(
        Errors(bias=0.002, resolution=0.0017, delay=0.002),
        "rad",
        "Errors of the steering-angle sensor, which is at the pinion.",
    )
    stroke: Errors = setting(
        Errors(noise=0.0001, bias=0.0003, resolution=0.00005),
        "m",
        "Errors of the four ride-height sensors.",
    )
    suspension: bool = setting(True, "", "Whether the car has ride-height sensors.")
    fault: SensorFault = SensorFault()
    more_faults: list[SensorFault] = setting(
        [], "", "Further sensor faults, each with the keys of `fault`.", max_length=MAX_FAULTS - 1
    )

    def silent_outputs(self) -> set[str]:
        return set() if self.suspension else {"suspension"}


class Inputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("state/wheels")
    steering = topic("state/steering")


class Outputs(Messages):
    imu = topic("sensors/imu")
    wheels = topic("sensors/wheels")
    steering = topic("sensors/steering")
    suspension = topic("sensors/suspension")


PerChannel = Annotated[Array, Shape(CHANNELS)]


class Config(Record):
    noise: PerChannel
    offset: PerChannel
    resolution: PerChannel
    delay: PerChannel  # in periods
    faults: int
    failures: Annotated[list[Failure], Shape(MAX_FAULTS)]


class State(Record):
    random: int
    count: int
    history: Annotated[Array, Shape(MAX_DELAY + 1, CHANNELS)]
    reading: PerChannel


def setup(parameters: SensorParameters, car: Vehicle) -> tuple[Config, State]:
    kinds = (
        parameters.accelerometer,
        parameters.gyro,
        parameters.wheel_speed,
        parameters.steering,
        parameters.stroke,
    )
    counts = np.diff([ACCELERATION, RATE, SPIN, STEERING, STROKE, CHANNELS])
    noise, bias, resolution, delay = np.repeat(
        [[e.noise, e.bias, e.resolution, e.delay] for e in kinds], counts, 0
    ).T
    if (periods := np.rint(delay / parameters.period)).max() > MAX_DELAY:
        raise InputError(f"sensors: a delay is more than the limit of {MAX_DELAY} periods")
    random = np.random.default_rng(parameters.seed)
    faults = (parameters.fault, *parameters.more_faults)
    failures = [failure_of(fault) for fault in faults if fault != SensorFault()]
    config = Config(
        faults=len(failures),
        failures=failures,
        noise=noise,
        offset=bias * random.normal(size=CHANNELS),
        resolution=resolution,
        delay=periods,
    )
    return config, State(random=random.integers(1, _MODULUS))


def _uniform(state: State) -> float:
    state.random = state.random * _MULTIPLIER % _MODULUS
    return state.random / _MODULUS


def _normal(state: State) -> float:
    return sqrt(-2.0 * log(_uniform(state))) * cos(2.0 * pi * _uniform(state))


def _truth(inputs: Inputs, now: Array) -> None:
    body = inputs.chassis
    now[0], now[1], now[2] = to_body(body.ax, body.ay, body.az, body.roll, body.pitch)
    now[RATE], now[RATE + 1], now[RATE + 2] = body.roll_rate, body.pitch_rate, body.yaw_rate
    now[STEERING] = inputs.steering.pinion_angle
    for wheel in range(4):
        now[SPIN + wheel], now[STROKE + wheel] = (
            inputs.wheels.spin[wheel],
            inputs.wheels.stroke[wheel],
        )


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    imu, reading = outputs.imu, state.reading
    imu.orientation_covariance[0] = -1.0  # says that there is no orientation
    if not inputs.chassis.live:
        return
    _truth(inputs, state.history[state.count % (MAX_DELAY + 1)])
    for i in range(CHANNELS):
        then = max(state.count - int(config.delay[i]), 0) % (MAX_DELAY + 1)
        last = reading[i]
        reading[i] = state.history[then, i] + config.offset[i] + config.noise[i] * _normal(state)
        if config.resolution[i] > 0.0:
            reading[i] = config.resolution[i] * np.rint(reading[i] / config.resolution[i])
        for index in range(config.faults):
            held = last if state.count > 0 else reading[i]
            reading[i] = spoilt(config.failures[index], time, i, reading[i], held)
    state.count += 1

    force, rate = imu.linear_acceleration, imu.angular_velocity
    force.x, force.y, force.z = reading[0], reading[1], reading[2]
    rate.x, rate.y, rate.z = reading[RATE], reading[RATE + 1], reading[RATE + 2]
    outputs.steering.pinion_angle = reading[STEERING]
    for wheel in range(4):
        outputs.wheels.spin[wheel] = reading[SPIN + wheel]
        outputs.suspension.stroke[wheel] = reading[STROKE + wheel]


BLOCK = Block("sensors", setup, step, plant=True)
