"""The motion sensors of a recording that do not answer the steering."""

import numpy as np

from vd_analysis.analyses.contract import SPEED, AtSpeed
from vd_analysis.analyses.manoeuvre import STEERING
from vd_analysis.run import Run
from vd_analysis.series import Signal, usual_of
from vd_analysis.signals import Signals

# The least swing with which a car answers a firm turn of the wheel, even on ice.
ANSWERS = {"yaw_rate": 0.005, "ay": 0.05, "side_slip": 0.0, "vy": 0.0}
STEERED, FIRMLY = 0.02, 0.3  # rad at the hand wheel
ROAD_WHEEL, RATIO = "state/wheels.steer_angle[0]", 15.0  # for a log without the hand wheel
WINDOW = 0.5  # s over which noise is averaged
CHANCE = 4  # times the scatter about that mean, within which the mean of noise stays
SLOW_SHARE = 0.12  # of its variance, that the mean of filtered or held noise may keep


def _steering_at_speed(signals: Signals) -> float:
    """In rad at the hand wheel, from its least to its greatest."""
    name, ratio = (STEERING, 1.0) if STEERING in signals else (ROAD_WHEEL, RATIO)
    ends: list[float] = []
    for piece in signals.pieces(name) if name in signals else ():
        fast = np.abs(signals.beside(SPEED, piece).at(piece.time)) >= AtSpeed().least_speed
        ends += [piece.value[fast].min(), piece.value[fast].max()] if fast.any() else []
    return ratio * float(np.ptp(ends)) if ends else 0.0


def _without_glitches(signal: Signal) -> Signal:
    """No single sample then lies beyond all the others."""
    if len(value := signal.value) < 3:
        return signal
    middle = np.median([value[:-2], value[1:-1], value[2:]], axis=0)
    return Signal(signal.time, np.clip(value, middle.min(), middle.max()))


def _is_only_noise(signals: Signals, name: str, least: float) -> bool:
    """An answer shows in its mean: either briefly but clearly, or faintly but for long."""
    ends, scatter, lasting = [], 0.0, False
    for piece in map(_without_glitches, signals.pieces(name)):
        step = usual_of(np.diff(piece.time))
        mean = piece.mean(WINDOW).value if step else piece.value
        ends += [mean.min(), mean.max()]
        scatter = max(scatter, float(np.std(piece.value - mean)))
        by_chance = min(SLOW_SHARE + 1.5 * step / WINDOW, 0.5)
        lasting |= bool(np.var(mean) > by_chance * np.var(piece.value))
    swing = float(np.ptp(ends))
    return swing <= least or (swing <= CHANCE * scatter and not lasting)


def dead_signals(run: Run) -> list[str]:
    """Those that stand still or hold only noise, although the car is steered at speed."""
    signals = run.signals
    if run.own_settings or SPEED not in signals:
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
