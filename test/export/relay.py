"""A link in the chain of wheel commands, which counts its steps and fails when it is told to."""

from typing import Annotated

import numpy as np
from numba import njit

from vd_core import Array, Block, Messages, Parameters, Record, Shape, Vehicle, setting, topic

RAISES, SPOILS, OVERRUNS, JITTED_OVERRUNS = 13.0, 14.0, 15.5, 16.5  # speeds at which it fails


class Share(Parameters):
    share: float = setting(1.0, "1", "Of the torque that is passed on.")


class Inputs(Messages):
    chassis = topic("state/chassis")
    wheels = topic("command/wheels")


class Outputs(Messages):
    wheels = topic("command/wheels")
    steer = topic("command/steer")


class State(Record):
    recent: Annotated[Array, Shape(4)]


def setup(parameters: Share, car: Vehicle) -> tuple[Share, State]:
    return parameters, State(recent=np.full(4, 0.001))


@njit
def _put(values: Array, index: int) -> None:
    values[index] = 0.0


def _forget(state: State, index: int) -> None:
    state.recent[index] = 0.0


def step(time: float, config: Share, state: State, inputs: Inputs, outputs: Outputs) -> None:
    if inputs.chassis.vx == RAISES:
        raise ValueError("unlucky", inputs.chassis.vx)
    if inputs.chassis.vx == OVERRUNS:
        _forget(state, int(inputs.chassis.vx))
    if inputs.chassis.vx == JITTED_OVERRUNS:
        _put(state.recent, int(inputs.chassis.vx))
    state.recent[1:] = state.recent[:-1]
    state.recent[0] += 0.001
    outputs.steer.angle = np.nan if inputs.chassis.vx == SPOILS else np.max(state.recent) % 1
    for wheel in range(4):
        outputs.wheels.drive_torque[wheel] = config.share * inputs.wheels.drive_torque[wheel]
        outputs.wheels.brake_torque[wheel] = inputs.wheels.brake_torque[wheel]


BLOCK = Block("relay", setup, step)
