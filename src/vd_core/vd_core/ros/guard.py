"""The guard on a real-time input: what is let in, and what stands in when nothing comes."""

from collections import Counter

import numpy as np

from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS, Layout

FADE_TIME = 250_000_000  # ns over which a command returns from its safe state
BY_HAND = (
    1_500_000_000  # ns that a request with no stamp lasts; `ros2 topic pub` repeats each second
)


def is_command(topic: str) -> bool:
    return "command" in topic.split("/")


def is_request(topic: str) -> bool:
    return "request" in topic.split("/")


class Fader:
    """Passes a message on, or its safe values. A command comes back from those gradually."""

    def __init__(self, layout: Layout, gradual: bool) -> None:
        self.layout, self._gradual = layout, gradual
        self.row: Array = np.zeros(len(layout.columns))
        self._safe, self._failed_at = self.row, -FADE_TIME

    def hand_over(self, now: int, row: Array) -> Array:
        """Pass on a stand-in, which is where a later return starts from."""
        self.row = self._safe = row.copy()
        self._failed_at = now
        return self.row

    def fail(self, now: int, row: Array | None = None) -> Array:
        return self.hand_over(now, self.layout.safe(self.row if row is None else row))

    def is_fading(self, now: int) -> bool:
        return self._gradual and 0 <= now - self._failed_at < FADE_TIME

    def follow(self, now: int, row: Array) -> Array:
        if self.is_fading(now):
            self.row = self._safe + (now - self._failed_at) / FADE_TIME * (row - self._safe)
        else:
            self.row = row.copy()
        return self.row


class Guard:
    """All times are in nanoseconds of the clock that stamps the messages."""

    def __init__(self, topic: str, layout: Layout, timeout: float, source: str = "") -> None:
        """`source` names the expected publisher. With none, silence is no fault at first."""
        self.topic, self.source, self.timeout = topic, source, round(timeout * NANOSECONDS)
        self.rejected: Counter[str] = Counter()
        self.needed = True  # if not, its silence is worth one warning and no more
        self.start_up = self.timeout  # how long the first message may take
        self._fader = Fader(layout, is_command(topic))
        self.forget()

    def forget(self) -> None:
        """Be as before the first message."""
        self.live = self.heard = self.acted_on = self._calm = False
        self._fader = Fader(self._fader.layout, is_command(self.topic))
        self._stamp, self._row = 0, self._fader.row
        self._by_hand: tuple[int, Array] | None = None  # until when, and what
        self._began: int | None = None
        self._complaint, self._complained_at = "", 0
        self._silent = self.failed_lately = False
        self._failed_at = self._excused_until = 0

    def reject(self, kind: str, now: int, detail: str = "") -> None:
        self.rejected[kind] += 1
        self._calm = False
        self._complaint, self._complained_at = f"{kind}: {detail}" if detail else kind, now

    def offer(self, stamp: int, row: Array, now: int) -> None:
        """A message with no stamp counts from now. If it is a request, it outranks the others,
        but for an emergency stop.
        """
        if fault := self._fader.layout.fault(row):
            self.reject("out of range" if np.isfinite(row).all() else "non-finite", now, fault)
        elif stamp == 0 and now > self.timeout:
            if is_request(self.topic):
                self._by_hand = now + BY_HAND, row
            else:
                self._stamp, self._row, self.heard = now, row, True
        elif abs(now - stamp) > self.timeout:
            age = (now - stamp) / NANOSECONDS
            way = "ago (late, or clock skew)" if age > 0 else "ahead (clock skew)"
            self.reject("stale", now, f"stamped {abs(age):.3g} s {way}")
        elif self.heard and stamp <= self._stamp and abs(now - self._stamp) <= self.timeout:
            self.reject("out of order", now)
        else:
            self._stamp, self._row, self.heard = stamp, row, True

    def unpack(self, data: bytes, now: int) -> tuple[int, Array] | None:
        try:
            return self._fader.layout.decode(data)
        except ValueError:
            self.reject("malformed", now)
            return None

    def offer_bytes(self, data: bytes, now: int) -> None:
        if message := self.unpack(data, now):
            self.offer(*message, now)

    def excuse(self, now: int) -> None:
        """The reader itself was held up, so a silence that ends soon is not its source's fault."""
        self._excused_until = now + self.timeout

    def hold_off(self, now: int) -> None:
        """Keep to the safe values although messages come, and later return from them gradually."""
        self._fader.fail(now, None if self.acted_on else self._row)

    def let_through(self, stamp: int, row: Array, now: int) -> bool:
        """The quick way for a message that is known to be sound. False unless all else is well."""
        if through := self._calm and 0 <= now - stamp <= self.timeout:
            self._stamp, self._row, self._fader.row = stamp, row, row
        return through

    def read(self, now: int) -> Array:
        """The values to act on. `live` then tells whether they are fresh or the safe ones."""
        self._began = now if self._began is None else self._began
        self.live = self.heard and abs(now - self._stamp) <= self.timeout
        was_failed = self.failed
        self._silent = not self.live and (self.heard or now - self._began > self.start_up)
        news = self.needed or (self.heard and not was_failed)
        if self.failed and news and now > self._excused_until:
            self._failed_at = now
            self.rejected["timeouts"] += not was_failed
        self.failed_lately = self._failed_at > 0 and now - self._failed_at < NANOSECONDS
        if now - self._complained_at > NANOSECONDS:
            self._complaint = ""
        if self._by_hand and now > self._by_hand[0]:
            self._by_hand = None
        troubled = self._by_hand or self._complaint or self.failed_lately
        self._calm = self.live and not (troubled or self._fader.is_fading(now))
        if self._by_hand and not (self.live and self._fader.layout.is_emergency(self._row)):
            self.live = True
            return self._fader.follow(now, self._by_hand[1])
        if self.live:
            return self._fader.follow(now, self._row)
        return self._fader.fail(now) if self._silent else self._fader.row

    def age(self, now: int) -> float:
        """Of the message in force, in seconds."""
        return (now - self._stamp) / NANOSECONDS if self.live and not self._by_hand else 0.0

    @property
    def failed(self) -> bool:
        return self._silent and (self.heard or bool(self.source))

    @property
    def by_hand(self) -> bool:
        return self._by_hand is not None

    @property
    def trouble(self) -> str:
        """What is wrong now, or was within the last second; empty if nothing."""
        rejecting = f"rejecting {self._complaint}" if self._complaint else ""
        source = f" from {self.source}" if self.source else ""
        silence = f"no valid message{source} within {self.timeout / NANOSECONDS:g} s"
        words = ", ".join(filter(None, (silence * self.failed_lately, rejecting)))
        return f"{self.topic}: {words}" if words else ""
