"""The loop of a real-time process: at each beat, one pass over the nodes that are due, in order."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from math import gcd
from typing import Protocol

from vd_core.ros.clock import Tick, WallClock

FINEST = 4  # beats in the shortest period
PRIORITY = 10  # under that of the kernel's own threads, which carry the messages


class Member(Protocol):
    """Times are in nanoseconds since the start of the run."""

    period: int

    def begin(self, elapsed: int) -> None: ...
    def turn(self, elapsed: int, tick: Tick) -> None: ...
    def end(self) -> None: ...


def beat_of(periods: Sequence[int]) -> int:
    """Where the periods have no common beat of a fair length, a node steps at the next one."""
    return common if FINEST * (common := gcd(*periods)) >= min(periods) else min(periods)


def take_priority() -> bool:
    """Let this thread go before ordinary programs, if that is allowed and leaves them a core."""
    if os.sched_getscheduler(0) == os.SCHED_OTHER and len(os.sched_getaffinity(0)) > 1:
        with suppress(OSError):
            policy = os.SCHED_FIFO | os.SCHED_RESET_ON_FORK
            os.sched_setscheduler(0, policy, os.sched_param(PRIORITY))
    return os.sched_getscheduler(0) & ~os.SCHED_RESET_ON_FORK in (os.SCHED_FIFO, os.SCHED_RR)


def run_passes(
    clock: WallClock, members: Sequence[Member], epoch: int, after: Callable[[int], None] | None
) -> None:
    """Until the process is stopped. `after` is given the time when a pass has ended."""
    beat = beat_of([member.period for member in members])
    beats = (clock.latest() - epoch) // beat - clock.simulated
    with ExitStack() as ending:
        for member in reversed(members):  # so that they end in their order too
            member.begin(beats * beat)
            ending.callback(member.end)
        for tick in clock.ticks(beat):
            beats = max(0, (tick.due - epoch) // beat) if tick.jumped_back else beats + tick.periods
            for member in members:
                member.turn(beats * beat, tick)
            if after:
                after(tick.due)
            clock.link.check_stop()
