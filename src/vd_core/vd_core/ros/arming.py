"""Whether a car is armed, as the nodes that command it hear it."""

import time

from vd_core.ros import qos
from vd_core.ros.guard import Guard
from vd_core.ros.link import Link, take_all
from vd_core.ros.messages import layout
from vd_core.topics import ARMING, TOPICS

TIMEOUT = 0.5  # s without a message, after which the car counts as disarmed


class ArmingWatch:
    """An arming that was once lost stays void: only a new one counts."""

    def __init__(self, link: Link, joins_late: bool) -> None:
        """With `joins_late`, an arming from before this node started counts too."""
        self._subscription = link.subscription(ARMING, TOPICS[ARMING], qos.REALTIME_SUBSCRIBER)
        self._guard = Guard(ARMING, layout(TOPICS[ARMING]), TIMEOUT)
        self._void: float | None = 0.0 if joins_late else None
        self.since, self.lost = 0.0, False

    def is_there(self) -> bool:
        """Whether an arming node runs, whatever it says."""
        self.read()
        return self._guard.live

    def read(self) -> float:
        """The time of the arming that is in force, or 0."""
        arrived = list(take_all(self._subscription, 64))
        now = time.time_ns()  # never simulated time, so that a bag cannot arm a car
        for data in arrived:
            self._guard.offer_bytes(data, now)
        armed, since = self._guard.read(now)
        if self._guard.live and self._void is None:
            self._void = since
        if self.since and not self._guard.live:
            self._void = self.since
        self.lost = bool(self._void) and (since == self._void or not self._guard.live)
        self.since = float(since) if armed > 0.5 and since != self._void else 0.0
        return self.since
