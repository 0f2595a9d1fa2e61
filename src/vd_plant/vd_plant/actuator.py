"""An actuator with a lag, a rate limit and a range."""

from vd_core.numerics import clip
from vd_core.vehicle import Actuator


def actuator_rate(actuator: Actuator, command: float, position: float, step: float) -> float:
    """How fast it moves. The lag is at least the integration `step`, to stay stable."""
    error = clip(command, actuator.low, actuator.high) - position
    return clip(error / max(actuator.lag, step), -actuator.rate, actuator.rate)
