"""The yaw plant of Aoki's eq 3.14, as a block."""

from vd_core.block import Block, Messages, Parameters, topic
from vd_core.numerics import lag_share
from vd_core.records import Record

INERTIA, DAMPING = 8.0, 4.0


class Inputs(Messages):
    steer = topic("command/steer")


class Outputs(Messages):
    chassis = topic("state/chassis")


def setup(parameters: Parameters, vehicle):
    return Record(), Record()


def step(time, config, state, inputs: Inputs, outputs: Outputs):
    gap = inputs.steer.angle / DAMPING - outputs.chassis.yaw_rate
    outputs.chassis.yaw_rate += lag_share(0.002, INERTIA / DAMPING) * gap
    outputs.chassis.vx = 20.0


BLOCK = Block("first_order_car", setup, step, plant=True)
