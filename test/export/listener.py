"""Tells which of its optional inputs are live."""

from vd_core import Block, Messages, Parameters, Record, Vehicle, topic


class Inputs(Messages):
    estimate = topic("status/estimate", optional=True)
    steer = topic("command/steer", optional=True)


class Outputs(Messages):
    heard = topic("command/wheels")


def setup(parameters: Parameters, car: Vehicle) -> tuple[Record, Record]:
    return Record(), Record()


def step(time: float, config: Record, state: Record, inputs: Inputs, outputs: Outputs) -> None:
    told = outputs.heard.drive_torque
    told[0], told[1], told[2] = inputs.estimate.live, inputs.steer.live, inputs.steer.angle


BLOCK = Block("listener", setup, step)
