"""The chassis_lq node: integrated chassis and aerodynamic control (Mori 2019, and beyond)."""

import vd_control.chassis_lq.mori as mori
from vd_control.chassis_lq.parameters import LqParameters
from vd_control.chassis_lq.ports import Inputs, Outputs
from vd_control.chassis_lq.robust.law import Memory, keep_stable
from vd_control.chassis_lq.robust.tuning import Tuning, tune
from vd_core.block import Block
from vd_core.records import clear, copy
from vd_core.vehicle import Vehicle


class Config(mori.Config):
    robust: bool
    tuning: Tuning


class State(mori.State):
    memory: Memory


def setup(parameters: LqParameters, car: Vehicle) -> tuple[Config, State]:
    robust = parameters.design == "robust"
    tuning = tune(car, parameters) if robust else Tuning()
    return Config(**vars(mori.configure(parameters, car)), robust=robust, tuning=tuning), State()


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    clear(outputs)
    copy(inputs.wheels, outputs.wheels)
    if config.robust:
        keep_stable(config.car, config.parameters, config.tuning, state.memory, inputs, outputs)
    else:
        mori.follow_target(config, state, inputs, outputs)


BLOCK = Block("chassis_lq", setup, step)
