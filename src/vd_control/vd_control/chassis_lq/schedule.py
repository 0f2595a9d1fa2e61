"""The LQ gains, tabulated over speed and longitudinal acceleration."""

from functools import lru_cache
from math import log
from typing import Annotated

import numpy as np

from vd_control.chassis_lq.design import SIGNALS, Design, gains
from vd_control.linear_model import INPUTS, passive_yaw_gain
from vd_core.engine.lanes import LANES, each_lane, summed
from vd_core.errors import InputError
from vd_core.numerics import clip
from vd_core.records import Array, Record, Shape
from vd_core.vehicle import Vehicle

SLOWEST, FASTEST, SPEEDS = 4.0, 120.0, 28  # m/s, in equal ratios
HARDEST, ACCELERATIONS = 6.0, 9  # m/s^2 either way, in equal steps


class Schedule(Record):
    gains: Annotated[Array, Shape(SPEEDS, ACCELERATIONS, INPUTS, SIGNALS)]
    yaw_gain: Annotated[Array, Shape(SPEEDS)]


@lru_cache(maxsize=16)
def tabulate(car: Vehicle, design: Design) -> Schedule:
    speeds = np.geomspace(SLOWEST, FASTEST, SPEEDS)
    accelerations = np.linspace(-HARDEST, HARDEST, ACCELERATIONS)
    try:
        yaw_gain = design.target_gain * passive_yaw_gain(car, speeds)
        table = gains(car, design, speeds[:, None], accelerations, yaw_gain[:, None])
    except (np.linalg.LinAlgError, ValueError) as error:
        raise InputError(
            f"chassis_lq: no stabilising gains exist for this vehicle and these weights ({error})"
        ) from None
    return Schedule(gains=table, yaw_gain=yaw_gain)


def _cell(share: float, count: int) -> tuple[int, float]:
    """The grid point below a share of the whole range, and the way from it to the next."""
    position = clip(share, 0.0, 1.0) * (count - 1)
    index = max(0, min(int(position), count - 2))
    return index, position - index


def speed_cell(speed: float) -> tuple[int, float]:
    return _cell(log(max(speed, SLOWEST) / SLOWEST) / log(FASTEST / SLOWEST), SPEEDS)


def yaw_gain_at(schedule: Schedule, speed: float) -> float:
    """The target's steady gain in 1/s. Below the table, and in reverse, it goes with the speed."""
    i, share = speed_cell(speed)
    gain: float = (1.0 - share) * schedule.yaw_gain[i] + share * schedule.yaw_gain[i + 1]
    return gain * clip(speed / SLOWEST, -1.0, 1.0)


def _between(start: float, end: float, share: float) -> float:
    return (1.0 - share) * start + share * end


def apply_gains(schedule: Schedule, speed: float, ax: float, signals: Array, inputs: Array) -> None:
    """inputs = gains(speed, ax) signals, bilinear between the grid points."""
    i, faster = speed_cell(speed)
    j, harder = _cell((ax + HARDEST) / (2.0 * HARDEST), ACCELERATIONS)
    slow, fast = schedule.gains[i], schedule.gains[i + 1]
    for row in range(INPUTS):
        inputs[row] = 0.0
        for lane in each_lane():
            total = 0.0
            for first in range(0, SIGNALS, LANES):  # the signals come in fours
                below = _between(slow[j, row, first:][lane], slow[j + 1, row, first:][lane], harder)
                above = _between(fast[j, row, first:][lane], fast[j + 1, row, first:][lane], harder)
                total += _between(below, above, faster) * signals[first:][lane]
            inputs[row] += summed(total)
