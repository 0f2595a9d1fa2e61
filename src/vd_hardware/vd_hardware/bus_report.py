"""What the CAN driver tells of its frames: all that it rejects, doubts, cuts short or drops."""

from collections import Counter

from vd_core.records import Array
from vd_core.ros.health import ERROR, WARN, Health
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS
from vd_hardware.codec import Decoder, Encoder, unmapped_columns


class BusReport:
    def __init__(self, health: Health, decoder: Decoder, encoder: Encoder) -> None:
        self._health, self._decoder = health, decoder
        self._uncarried = {
            topic: unmapped_columns(encoder.frames, topic) for topic in encoder.topics
        }
        self._dropped: Counter[str] = Counter()
        self._tallies = {  # by the words that they are told with
            "rejecting ": decoder.rejected,
            "taken although ": decoder.doubted,
            "": encoder.saturated,
            "not sent: ": self._dropped,
        }
        self.counts: dict[str, int] = {}

    def note_stale(self, now: int) -> None:
        stale = ", ".join(self._decoder.stale(now))
        self._health.note("frames", ERROR, f"no valid CAN frame: {stale}" * bool(stale))

    def note_sent(self, commands: dict[str, Array]) -> None:
        for topic, row in commands.items():
            for index in self._uncarried[topic]:
                if row[index]:
                    name = layout(TOPICS[topic]).columns[index].name
                    self._dropped[f"{topic}.{name} is in no frame of the map"] += 1

    def note_counts(self) -> None:
        for words, tally in self._tallies.items():
            for kind, count in tally.items():
                if count != self.counts.get(kind):
                    self.counts = self.counts | {kind: count}  # another thread reads it
                    self._health.note(kind, WARN, f"{words}{kind}", passing=True)
