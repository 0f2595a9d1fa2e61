"""One clock for all the topics of a bag.

Each message is stored at once, at the time that it has in a sound bag. When all are read, the
topics that need it get new times, one topic at a time.
"""

from collections import defaultdict

import numpy as np

from vd_analysis.bags.batches import Channel, Integers
from vd_analysis.bags.placing import Remedy, placed
from vd_analysis.bags.recorder_clock import RecorderClock
from vd_analysis.bags.stamp_clock import StampClock
from vd_analysis.bags.tracks import AHEAD, FEW, JUMP, LATENCY, WALL_CLOCK, Times, Track, is_latency
from vd_analysis.run import Run
from vd_analysis.spool import Spool
from vd_core.errors import listed
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS

CLOCK_TYPE = "rosgraph_msgs/msg/Clock"
OWN_PATIENCE = 60 * NANOSECONDS  # the suite's recorder believes its nodes' stamps this far
PACE, SHARE = 50, 4  # a simulation is at most so much faster or slower, and so much quieter


class Timeline:
    def __init__(self) -> None:
        self.origin: int | None = None  # the receive time from which dates count
        self.cuts: list[tuple[str, int]] = []  # what ended a file early, and at which place
        self._tracks: dict[str, Track] = {}
        self._spool = Spool()
        self._recorder = RecorderClock([])
        self._leader = ""  # the topic whose stamps give the clock, unless the recorder does
        self._clock: StampClock | None = None
        self._restarts: list[int] = []

    def add(self, channel: Channel, times: Times) -> Array:
        """Returns the seconds at which to store these messages for now."""
        if channel.topic not in self._tracks:
            self._tracks[channel.topic] = Track(channel.type_name, self._spool)
        return self._seconds(self._tracks[channel.topic].add(times))

    def _on_clock(self, received: Integers) -> Integers:
        return self._clock.at(received) if self._clock else received

    def _seconds(self, times: Integers) -> Array:
        zero = self._on_clock(np.array([self.origin or 0]))[0]
        return np.asarray(np.where(times > WALL_CLOCK, times - zero, times) / NANOSECONDS)

    def _agrees(self, track: Track) -> bool:
        """Whether its stamps are on the recorder's clock."""
        if track.sound:
            return True
        _, received, stamps = self._recorder.times(track)
        return bool(is_latency(float(np.median((received - stamps)[stamps != 0]))))

    def _choose_clock(self) -> None:
        """Simulated time, since the car moved by it; else the recorder's, if any stamp is on it."""
        stamped = {name: track for name, track in self._tracks.items() if track.stamped}
        others = [name for name, track in stamped.items() if not self._agrees(track)]
        counts = [track.count for name, track in stamped.items() if name not in others]
        shared = (busiest := max(counts, default=0)) >= FEW
        others.sort(key=lambda name: (stamped[name].type_name != CLOCK_TYPE, -stamped[name].count))
        for name in others:
            if not (clock := StampClock.of(*self._recorder.times(stamped[name])[1:])):
                continue
            dated, published = clock.time[0] > WALL_CLOCK, stamped[name].type_name == CLOCK_TYPE
            if clock.received[0] < WALL_CLOCK and (dated or shared) and not published:
                continue  # the recorder is the one on simulated time
            likely = 1 / PACE < clock.pace < PACE and stamped[name].count * SHARE >= busiest
            if not shared or ((published or (likely and not dated)) and not clock.keeps_pace):
                self._leader, self._clock, self._restarts = name, clock, clock.restarts
                return
            if clock.restarts and not self._restarts:  # it stays on the recorder's clock
                received = np.maximum.accumulate(self._recorder.times(stamped[name]).received)
                firsts = np.searchsorted(received, clock.received[clock.starts[1:]])
                self._restarts = self._place(stamped[name])[0][firsts].tolist()

    def _place(self, track: Track) -> tuple[Integers, set[Remedy]]:
        _, received, stamps = self._recorder.times(track)
        times = self._on_clock(received).copy()
        if not track.stamped:
            return times, {Remedy.UNSTAMPED} if self._clock else set()
        given = (stamps != 0) | is_latency(times)
        stamps, early, late = stamps[given], float(AHEAD), float(LATENCY)
        if self._clock:  # it is known only as late as its own messages came
            stamps = self._clock.laid_out(received[given], stamps)
            early = late = LATENCY * max(1.0, self._clock.pace)
        own = track.type_name.startswith("vd_msgs/") and np.all(np.diff(stamps) >= -JUMP)
        if own and np.abs(times[given] - stamps).max() < OWN_PATIENCE:
            times[given] = stamps
            return times, set()
        times[given], remedies = placed(times[given], stamps, early, late)
        return times, remedies

    def _note_cuts(self, run: Run) -> None:
        reached = np.full(len(self.cuts), -np.inf)
        for track in self._tracks.values() if self.cuts else ():
            places, received, _ = self._recorder.times(track)
            last = np.searchsorted(places, [place for _, place in self.cuts]) - 1
            seconds = self._seconds(self._on_clock(received[last]))
            reached = np.where(last >= 0, np.maximum(reached, seconds), reached)
        for (words, _), time in zip(self.cuts, np.nan_to_num(reached, neginf=0), strict=True):
            run.notes.append(f"{words}: what it held after t = {time:.3f} s is lost.")

    def _note_restarts(self, run: Run) -> None:
        recorder = self._on_clock(np.array(self._recorder.restarts, np.int64))
        restarts = np.union1d(recorder, np.array(self._restarts, np.int64))
        run.restarts = self._seconds(restarts).tolist()
        if run.restarts:
            run.notes.append(
                "A clock in this bag restarts or jumps, so its parts are laid end to end: "
                f"a new one begins at t = {listed([f'{time:.3f}' for time in run.restarts])} s."
            )

    def join(self, run: Run) -> None:
        """Give the run's signals their final times, and note what that took."""
        self._recorder = RecorderClock(self._tracks.values())
        self._choose_clock()
        self._note_cuts(run)
        self._note_restarts(run)
        treated = defaultdict(list)
        for name, track in self._tracks.items():
            if self._clock or self._recorder.restarts or not track.sound:
                times, remedies = self._place(track)
                run.signals.retime(name, self._seconds(times))
                for remedy in remedies:
                    treated[remedy].append(name)
        clock = "the recorder's clock"
        if self._clock:
            pace = f"{self._clock.pace:.3g} s for each of the recorder's"
            clock = f"the clock of {self._leader} ({pace})"
        run.notes += [
            remedy.value.format(topics=listed(treated[remedy]), clock=clock)
            for remedy in Remedy
            if remedy in treated
        ]
