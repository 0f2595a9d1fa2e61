"""A smoothing filter that also gives a signal's first two derivatives."""

from math import exp

from vd_core.records import Record


class Smoothed(Record):
    value: float
    rate: float
    acceleration: float


def smooth(state: Smoothed, target: float, bandwidth: float, dt: float) -> None:
    """One exact step of a critically damped second-order lag; `bandwidth` is in rad/s."""
    error, decay, before = state.value - target, exp(-bandwidth * dt), state.rate
    drift = (state.rate + bandwidth * error) * dt
    state.value = target + (error + drift) * decay
    state.rate = (state.rate - bandwidth * drift) * decay
    state.acceleration = (state.rate - before) / dt
