"""A controller of your own: rear steer against the yaw rate that the driver did not ask for."""

from vd_core import Block, Messages, Parameters, Record, Vehicle, clip, setting, topic


class Gains(Parameters):
    gain: float = setting(0.5, "s", "Rear steer for each rad/s of excess yaw rate.", ge=0)
    wanted: float = setting(0.1, "1/s", "Yaw rate for each radian of the hand wheel.")


class Inputs(Messages):
    chassis = topic("state/chassis")
    steering = topic("state/steering")


class Outputs(Messages):
    actuators = topic("command/actuators")


def setup(parameters: Gains, car: Vehicle) -> tuple[Gains, Record]:
    return parameters, Record()  # the configuration, and a state with nothing to remember


def step(time: float, gains: Gains, state: Record, inputs: Inputs, outputs: Outputs) -> None:
    excess = inputs.chassis.yaw_rate - gains.wanted * inputs.steering.hand_angle
    outputs.actuators.rear_steer = clip(gains.gain * excess, -0.05, 0.05)


BLOCK = Block("yaw_damper", setup, step)
