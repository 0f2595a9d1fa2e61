"""One topic's messages on the bag's clock: by their stamps wherever those can be believed."""

from enum import Enum
from itertools import pairwise

import numpy as np

from vd_analysis.bags.batches import Integers
from vd_analysis.bags.stamp_clock import fitted
from vd_analysis.bags.tracks import (
    FEW,
    JUMP,
    LATENCY,
    breaks,
    is_stuck,
    starts_after,
    without_strays,
)


class Remedy(Enum):
    """What was done, in the words of its note."""

    UNSTAMPED = "The messages on {topics} have no stamps, so they are placed on {clock} by arrival."
    MOVED = "Stamps on {topics} are from another clock, so they are moved onto {clock}."
    ARRIVAL = "Stamps on {topics} do not run with {clock}, so the times of arrival are used."
    STRAY = "Stray stamps on {topics} are replaced by the times of arrival."


def placed(
    arrivals: Integers, stamps: Integers, early: float, late: float
) -> tuple[Integers, set[Remedy]]:
    """A stamp is on the clock if it is at most `early` after its arrival, or `late` before it.

    Each unbroken stretch of stamps is judged as a whole, by its quicker messages, so that a
    recorder which falls behind for a while changes nothing.
    """
    lags = arrivals - stamps
    latched = (stamps < arrivals[0]) & (arrivals - arrivals[0] < LATENCY)  # old, and no fault
    lone = stamps != without_strays(stamps)
    starts = starts_after(breaks(arrivals, stamps) | lone[:-1] | lone[1:])
    if starts is None:
        near = (lags >= -early) & (lags <= late)
        remedy = Remedy.STRAY if near.mean() > 0.5 else Remedy.ARRIVAL
        return np.where(near, stamps, arrivals), set() if (near | latched).all() else {remedy}
    times, remedies, reached = arrivals.copy(), set(), -np.inf
    for first, end in pairwise([0, *starts, len(stamps)]):
        part, many = slice(first, end), end - first >= FEW
        overlaps = stamps[first] < reached - JUMP
        if is_stuck(arrivals[part], stamps[part]):
            remedies.add(Remedy.ARRIVAL)
        elif -early <= np.percentile(lags[part], 10) <= late and not overlaps:
            times[part] = stamps[part]
        elif line := fitted(arrivals[part], stamps[part]):
            times[part] = line[0]
            remedies.add(Remedy.MOVED)
        elif many:
            remedies.add(Remedy.ARRIVAL)
        elif not latched[part].all():
            remedies.add(Remedy.STRAY)
        reached = times[end - 1] if many else reached
    return times, remedies
