"""A block that hands on the car's motion late, for finding a delay margin by simulation."""

from typing import Annotated

from vd_core.block import Block, Messages, Parameters, topic
from vd_core.msg import ChassisState
from vd_core.records import Record, Shape, copy
from vd_core.schema import setting
from vd_core.vehicle import Vehicle

MEMORY = 1024  # periods


class LateParameters(Parameters):
    delay: float = setting(0.0, "s", "To the nearest period.", ge=0)


class Ports(Messages):
    chassis = topic("state/chassis")


class Config(Record):
    periods: int


class State(Record):
    count: int
    history: Annotated[list[ChassisState], Shape(MEMORY)]


def setup(parameters: LateParameters, car: Vehicle) -> tuple[Config, State]:
    return Config(periods=min(round(parameters.delay / parameters.period), MEMORY - 1)), State()


def step(time: float, config: Config, state: State, inputs: Ports, outputs: Ports) -> None:
    copy(inputs.chassis, state.history[state.count % MEMORY])
    copy(state.history[max(state.count - config.periods, 0) % MEMORY], outputs.chassis)
    state.count += 1


BLOCK = Block("late", setup, step)
