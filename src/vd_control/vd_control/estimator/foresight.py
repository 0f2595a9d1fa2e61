"""Carries a measured rate over the sensors' latency, by a model of what drives it (Smith 1957)."""

from vd_control.estimator.tyres import SMOOTHING
from vd_control.lateness import Late, delay, mean_since
from vd_core.numerics import lag_share
from vd_core.records import Record

LEARNING = 0.1  # s over which the model's error is learnt


class Foresight(Record):
    model: Late  # its acceleration
    rate: float  # the measured one, smoothed
    misfit: float  # by how much the model overstates the acceleration
    ahead: float  # by how much the rate has changed since it was sensed


def look_ahead(
    own: Foresight, rate: float, acceleration: float, latency: float, dt: float
) -> float:
    """From the rate as it is sensed and the model's present `acceleration`, the present rate."""
    measured = lag_share(dt, SMOOTHING) * (rate - own.rate) / dt
    own.rate += dt * measured
    then = delay(own.model, acceleration, latency, dt)
    own.misfit += lag_share(dt, LEARNING) * (then - measured - own.misfit)
    own.ahead += lag_share(dt, dt) * (latency * (mean_since(own.model) - own.misfit) - own.ahead)
    return rate + own.ahead
