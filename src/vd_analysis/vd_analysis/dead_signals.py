"""The motion sensors of a recording that do not answer the steering."""

from math import sqrt

import numpy as np

from vd_analysis.analyses.contract import SPEED, AtSpeed
from vd_analysis.analyses.manoeuvre import STEERING
from vd_analysis.run import Run
from vd_analysis.series import usual_of
from vd_analysis.signals import Signals

# The least swing with which a car answers a firm turn of the wheel, even on ice.
ANSWERS = {"yaw_rate": 0.005, "ay": 0.05, "side_slip": 0.0, "vy": 0.0}
STEERED, FIRMLY = 0.02, 0.3  # rad at the hand wheel
WINDOW = 0.25  # s over which noise is averaged
CHANCE = 12  # standard deviations from the least to the greatest value, that noise stays within


def _steering_at_speed(signals: Signals) -> float:
    """In rad, from its least to its greatest."""
    ends: list[float] = []
    for piece in signals.pieces(STEERING):
        fast = np.abs(signals.beside(SPEED, piece).at(piece.time)) >= AtSpeed().least_speed
        ends += [piece.value[fast].min(), piece.value[fast].max()] if fast.any() else []
    return float(np.ptp(ends)) if ends else 0.0


def _is_only_noise(signals: Signals, name: str, least: float) -> bool:
    """Whether its mean moves no more than its scatter from sample to sample would move it."""
    ends, chance = [], 0.0
    for piece in signals.pieces(name):
        if (step := usual_of(np.diff(piece.time))) and 4 * step <= WINDOW:
            scatter = np.median(np.abs(np.diff(piece.value))) / 0.954  # as a standard deviation
            chance = max(chance, CHANCE * scatter * sqrt(step / WINDOW))
        mean = piece.mean(WINDOW).value if step else piece.value
        ends += [mean.min(), mean.max()]
    return bool(np.ptp(ends) <= max(chance, least))


def dead_signals(run: Run) -> list[str]:
    """Those that stand still or hold only noise, although the car is steered at speed."""
    signals = run.signals
    if run.own_settings or not (STEERING in signals and SPEED in signals):
        return []
    if (steering := _steering_at_speed(signals)) < STEERED:
        return []
    return [
        name
        for field, least in ANSWERS.items()
        if (name := f"state/chassis.{field}") in signals
        and (
            not np.ptp(signals.bounds(name))
            or (steering >= FIRMLY and _is_only_noise(signals, name, least))
        )
    ]
