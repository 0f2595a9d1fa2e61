"""A measured log as a replay reads it: on one clock, a window at a time, and with its breaks."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from math import radians

import numpy as np

from vd_analysis.run import Run
from vd_analysis.series import SHORTEST_HOLE
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.errors import InputError
from vd_core.records import Array
from vd_core.vehicle import Vehicle
from vd_runner.scenario_keys import MAX_DURATION
from vd_studies.replay.stretches import PERIOD, SHORTEST, WINDOW, Stretch, scored, spans_between

SETTLING = 2.0  # s that a car needs, from running straight, to take up a bend
MOVING = 1.0  # m/s; below this, side slip means nothing
STRAIGHT = {True: radians(0.1), False: radians(1.5)}  # at the road wheels, or else in the hands
_DERIVED_FROM = {"side_slip": ["vy"], "ay": ["yaw_rate", "vy"]}  # beside the speed


class Log:
    """A log's channels, with its first speed sample at time 0.

    A channel is a field of `state/chassis`, or `steering`.
    """

    def __init__(self, run: Run) -> None:
        if "state/chassis.vx" not in run.signals:
            raise InputError(f"{run.name}: it has no speed; name its source in a map")
        self.run, speed = run, run.signals["state/chassis.vx"]
        self._start, self.duration = float(speed.time[0]), float(np.ptp(speed.time))
        if not SHORTEST <= self.duration <= MAX_DURATION:
            raise InputError(
                f"{run.name}: it lasts {self.duration:g} s; "
                f"the limits are {SHORTEST:g} and {MAX_DURATION:,} s"
            )
        self._channels = Signals()
        self._gaps: dict[str, list[list[float]]] = {}

    @property
    def time(self) -> Array:
        return PERIOD * np.arange(round(self.duration / PERIOD) + 1, dtype=np.float64)

    def __getitem__(self, name: str) -> Signal:
        signal = self.run.signals[name]
        return Signal(signal.time - self._start, signal.value)

    def has(self, field: str) -> bool:
        return f"state/chassis.{field}" in self.run.signals

    def measured(self, field: str) -> Signal:
        return self[f"state/chassis.{field}"]

    @cached_property
    def _steered_by(self) -> str:
        """The first that moves, or else the last that is there at all."""
        names = ("steering.pinion_angle", "wheels.steer_angle[0]", "steering.hand_angle")
        given = [f"state/{name}" for name in names if f"state/{name}" in self.run.signals]
        if not given:
            raise InputError(
                f"{self.run.name}: it has no road_wheel_angle or hand_angle; name one in a map"
            )
        return next((name for name in given if self.run.signals.peak(name)), given[-1])

    @property
    def _at_wheels(self) -> bool:
        return self._steered_by.startswith("state/wheels")

    def _steering(self) -> Signal:
        angle = self[self._steered_by]
        if self._at_wheels:
            with suppress(MissingSignalError):
                right = self["state/wheels.steer_angle[1]"].at(angle.time)
                return Signal(angle.time, (angle.value + right) / 2)
        return angle

    def to_pinion(self, angle: Signal, car: Vehicle) -> Signal:
        """From the `steering` channel, which is at the road wheels in some logs."""
        return Signal(angle.time, angle.value * (car.steering.ratio if self._at_wheels else 1.0))

    def pinion_angle(self, car: Vehicle) -> Signal:
        return self.to_pinion(self._steering(), car)

    def _stored(self, channel: str) -> str:
        """Its name in a copy that is cut into windows, so that reading one reads no more."""
        if channel not in self._gaps:
            signal = self._steering() if channel == "steering" else self.measured(channel)
            for first in range(0, len(signal.time), WINDOW):
                part = slice(first, first + WINDOW)
                rows = signal.value[part, None]
                self._channels.append("log", {channel: ""}, signal.time[part], rows)
            ends = [[0.0, signal.time[0]], [signal.time[-1], self.duration]]
            self._gaps[channel] = signal.holes().tolist()
            self._gaps[channel] += [end for end in ends if end[1] - end[0] > SHORTEST_HOLE]
        return f"log.{channel}"

    def near(self, channel: str, time: Array, within: Stretch | None = None) -> Signal:
        """The samples around these times; of a stretch, none from beyond its breaks."""
        signal = self._channels.beside(self._stored(channel), Signal(time, time), margin=2.0)
        with suppress(MissingSignalError):
            return signal.between(within.start, within.end) if within else signal
        return signal

    def gaps(self, *channels: str) -> list[list[float]]:
        """The times on either side of each stretch in which one of these has no samples."""
        for channel in channels:
            self._stored(channel)
        return [gap for channel in channels for gap in self._gaps[channel]]

    @cached_property
    def breaks(self) -> list[list[float]]:
        """Where the speed or the steering is missing, or the clock began again."""
        breaks = self.gaps("vx", "steering")
        for restart in np.subtract(self.run.restarts, self._start):
            time = self.near("vx", np.array([restart])).time
            breaks.append([time[time < restart - 1e-6].max(initial=0.0), restart])
        return breaks

    def _stretch(self, start: float, end: float) -> Stretch:
        speed, angle = (
            abs(self.near(channel, np.array([start]), Stretch(start, end)).at(start))
            for channel in ("vx", "steering")
        )
        ready = speed < MOVING or (start == 0 and angle < STRAIGHT[self._at_wheels])
        return Stretch(start, end, 0.0 if ready else min(SETTLING, (end - start) / 2))

    def split(self, also_at: Iterable[Sequence[float]]) -> list[Stretch]:
        """The stretches between its own breaks and some more."""
        spans = spans_between([*self.breaks, *also_at], self.duration)
        return [self._stretch(start, end) for start, end in spans]

    @cached_property
    def stretches(self) -> list[Stretch]:
        if not (found := self.split([])):
            raise InputError(
                f"{self.run.name}: nowhere has it both speed and steering for {SHORTEST:g} s"
            )
        return found

    def samples(self, field: str, stretches: Sequence[Stretch]) -> Iterator[Signal]:
        """Those that a car which drove these stretches is scored on, a piece at a time."""
        # A derived channel has samples even where its sources have none.
        derived = f"state/chassis.{field}" in self.run.derived
        sources = filter(self.has, _DERIVED_FROM.get(field, []) if derived else [])
        covered = [Stretch(*span) for span in spans_between(self.gaps(*sources), self.duration)]
        latest = -np.inf
        for piece in self._channels.pieces(self._stored(field)):
            kept = scored(stretches, piece.time) & scored(covered, piece.time)
            kept &= piece.time > latest  # pieces overlap
            if field == "side_slip":
                kept &= np.abs(self.near("vx", piece.time).at(piece.time)) >= MOVING
            latest = piece.time[-1]
            if kept.any():
                yield Signal(piece.time[kept], piece.value[kept])
