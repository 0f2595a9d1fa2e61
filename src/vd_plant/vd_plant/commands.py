"""The way from a controller to a plant's actuators, which takes time."""

from typing import Annotated, Any

from pydantic import model_validator

from vd_core.errors import InputError
from vd_core.msg import ChassisActuators, SteerCommand, WheelCommand
from vd_core.records import Record, Shape, copy
from vd_core.schema import Model, setting
from vd_plant.car_topics import Inputs

MAX_DELAY = 500  # periods


class CommandDelay(Model):
    """On top of one period, and to the nearest period. A number alone gives all three."""

    steer: float = setting(0.0, "s", "Transport delay of `command/steer`.", ge=0)
    wheels: float = setting(0.0, "s", "Transport delay of `command/wheels`.", ge=0)
    actuators: float = setting(0.0, "s", "Transport delay of `command/actuators`.", ge=0)

    @model_validator(mode="before")
    @classmethod
    def _all_alike(cls, given: Any) -> Any:
        return dict.fromkeys(cls.model_fields, given) if isinstance(given, int | float) else given


class Delays(Record):
    """In periods."""

    steer: int
    wheels: int
    actuators: int


class Commands(Record):
    steer: SteerCommand
    wheels: WheelCommand
    actuators: ChassisActuators


class Transit(Record):
    arrived: Commands
    count: int
    sent: Annotated[list[Commands], Shape(MAX_DELAY + 1)]


def delays_of(delay: CommandDelay, period: float) -> Delays:
    if max(seconds for _, seconds in delay) > (MAX_DELAY + 0.5) * period:
        raise InputError(
            f"command_delay: is in s, and at most {MAX_DELAY} periods, {MAX_DELAY * period:g} s"
        )
    return Delays(**{name: round(seconds / period) for name, seconds in delay})


def pass_on(delays: Delays, inputs: Inputs, transit: Transit) -> None:
    """Take this period's commands, and let those that are due arrive."""
    size, now = max(delays.steer, delays.wheels, delays.actuators) + 1, transit.count
    newest = transit.sent[now % size] if size > 1 else transit.arrived
    copy(inputs.steer, newest.steer)
    copy(inputs.wheels, newest.wheels)
    copy(inputs.actuators, newest.actuators)
    if size == 1:
        return
    copy(transit.sent[(now - delays.steer) % size].steer, transit.arrived.steer)
    copy(transit.sent[(now - delays.wheels) % size].wheels, transit.arrived.wheels)
    copy(transit.sent[(now - delays.actuators) % size].actuators, transit.arrived.actuators)
    transit.count += 1
