"""A log's motion, smoothed alike and on one coarse grid, so that its channels can be compared."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vd_analysis.logs.derived import fresh
from vd_analysis.logs.map_file import CHASSIS, FRONT_WHEELS, HAND_ANGLE, PLACE, ROAD_WHEEL_ANGLE
from vd_analysis.logs.reading import Origin, Reading
from vd_analysis.signals import Signal
from vd_core.records import Array

STEP, WINDOW = 0.1, 0.6  # s: of the grid, and over which all is averaged twice
SLOWEST = 2.5  # s between the samples of a channel that can still be compared
MAX_POINTS = 400_000
MOVING = 2.0  # m/s, at which a path has a direction
FAINT, EXACT = 5, 0.97  # channels may vary this many times less, if they correlate so well
SLIDING = 0.15  # rad of side slip
LEAST_TIME = 2.0  # s of evidence

_CHASSIS = ("vx", "vy", "side_slip", "ax", "ay", "az", "roll", "pitch")
SIGNALS = {name: CHASSIS + name for name in (*_CHASSIS, "roll_rate", "pitch_rate", "yaw_rate")}
SIGNALS |= {"hand": HAND_ANGLE, "wheel": ROAD_WHEEL_ANGLE, "x": PLACE + "x", "y": PLACE + "y"}
SIGNALS |= {"left_wheel": FRONT_WHEELS[0], "right_wheel": FRONT_WHEELS[1]}
STEERINGS = ("hand", "wheel", "left_wheel", "right_wheel")


@dataclass(frozen=True)
class Likeness:
    ratio: float  # negative if they are opposed
    correlation: float  # NaN if both are steady, so that only their means are compared


def _coarse(signal: Signal) -> Signal:
    """The mean of each step of the grid, which vibration cannot alias."""
    firsts = np.flatnonzero(np.diff(signal.time // STEP, prepend=-np.inf))
    counts = np.diff(firsts, append=len(signal.time))
    return Signal(*(np.add.reduceat(each, firsts) / counts for each in (signal.time, signal.value)))


def _unheld(signal: Signal) -> Signal:
    """A position that is repeated between its fixes would seem to stop and leap."""
    return Signal(signal.time, fresh(signal).at(signal.time))


class Survey:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        signals = ((name, reading.get(whole)) for name, whole in SIGNALS.items())
        given = {n: _coarse(_unheld(s) if n in ("x", "y") else s) for n, s in signals if s}
        if not any(np.ptp(given[axis].value) for axis in "xy" if axis in given):
            given = {name: signal for name, signal in given.items() if name not in ("x", "y")}
        steps = {n: float(np.median(np.diff(s.time))) for n, s in given.items() if len(s.time) > 1}
        usable = [given[name] for name, step in steps.items() if step <= SLOWEST]
        self.window = max([WINDOW, *(2 * step for step in steps.values() if step <= SLOWEST)])
        start = min((signal.time[0] for signal in usable), default=0.0)
        end = max((signal.time[-1] for signal in usable), default=0.0)
        self.time = start + STEP * np.arange(min(int((end - start) / STEP) + 1, MAX_POINTS))
        self.sizes = {name: np.abs(signal.value) for name, signal in given.items()}
        self._values = {
            name: self.on_grid(signal) if steps.get(name, np.inf) <= SLOWEST else self._unknown()
            for name, signal in given.items()
        }

    def _unknown(self) -> Array:
        return np.full(len(self.time), np.nan)

    def on_grid(self, signal: Signal) -> Array:
        """NaN where it has no samples, and at each restart of the clock."""
        values: Array = np.interp(self.time, signal.time, signal.value, np.nan, np.nan)
        restarts = [(time - STEP, time + STEP) for time in self.reading.run.restarts]
        for first, last in np.searchsorted(self.time, [*signal.holes(), *restarts]).reshape(-1, 2):
            values[first:last] = np.nan
        return values

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def raw(self, name: str) -> Array:
        return self._values[name] if name in self else self._unknown()

    def mean(self, values: Array) -> Array:
        count = min(2 * round(self.window / STEP / 2), len(values) - 1) // 2 * 2
        weights = np.convolve(np.ones(count), [0.5, 0.5]) / count if count else np.ones(1)
        return np.convolve(np.pad(values, count // 2, constant_values=np.nan), weights, "valid")

    def rate(self, values: Array) -> Array:
        """As smooth as `mean` leaves them."""
        return self.mean(np.gradient(values, STEP)) if len(values) > 1 else values * np.nan

    def __getitem__(self, name: str) -> Array:
        return self.mean(self.mean(self.raw(name)))

    def path_velocity(self) -> Array:
        """East + i north, averaged only once."""
        return self.rate(self.raw("x")) + 1j * self.rate(self.raw("y"))

    def speed(self) -> Array:
        return self["vx"] if "vx" in self else self.path_speed()

    def driving_speed(self) -> Array:
        """NaN while it creeps, as it may do backwards with a speed that has no sign."""
        speed = self.speed()
        slowest = np.clip(np.nanmax(np.abs(speed), initial=0) / 4, 0.3, 5)
        return np.where(np.abs(speed) > slowest, speed, np.nan)

    def slides(self) -> NDArray[np.bool_]:
        return np.fmax(np.abs(self["side_slip"]), np.abs(self["vy"] / self["vx"])) > SLIDING

    def push(self) -> Array:
        """The rate of that speed."""
        speed = self.raw("vx") if "vx" in self else np.abs(self.path_velocity())
        return self.mean(self.rate(speed))

    def path_speed(self) -> Array:
        return self.mean(np.abs(self.path_velocity()))

    def path_turn(self) -> Array:
        return self.turn_of(self.path_velocity())

    def turn_of(self, velocity: Array) -> Array:
        """How fast its direction turns to the left."""
        turns = np.angle(velocity[2:] * velocity[:-2].conj()) / (2 * STEP)
        turns = np.pad(turns, 1, constant_values=np.nan)[: len(velocity)]
        return self.mean(np.where(np.abs(velocity) > MOVING, turns, np.nan))

    def likeness(self, one: Array, other: Array, least: float) -> Likeness | None:
        """None unless either of them varies by `least`, or both hold steady well above it."""
        if (both := np.isfinite(one) & np.isfinite(other)).sum() * STEP < LEAST_TIME:
            return None
        one, other = one[both], other[both]
        spreads, means = np.array([one.std(), other.std()]), np.array([one.mean(), other.mean()])
        if spreads.max() >= least / FAINT and spreads.min() > 1e-9 * spreads.max():
            correlation = float(np.corrcoef(one, other)[0, 1])
            if spreads.max() >= least or (abs(correlation) > EXACT and both.sum() * STEP > 10):
                ratio = float(np.copysign(spreads[0] / spreads[1], correlation))
                return Likeness(ratio, abs(correlation))
        if np.abs(means).max() >= 3 * least and np.all(np.abs(means) > 3 * spreads + 1e-9):
            return Likeness(float(means[0] / means[1]), np.nan)
        return None

    def origin(self, name: str) -> Origin | None:
        return self.reading.origins.get(SIGNALS.get(name, name))

    def label(self, name: str) -> str:
        return (
            self.reading.label(SIGNALS[name])
            if name in SIGNALS
            else f"'{self.reading.origins[name].entry.source}'"
        )

    def put(self, name: str, values: Array) -> None:
        self._values[name] = values

    def forget(self, name: str) -> None:
        self._values.pop(name, None)
        self.sizes.pop(name, None)

    def scale(self, name: str, factor: float, in_log: Origin | None = None) -> None:
        """Here alone; or in the log too, which has then been read as `in_log` says."""
        if name in self:
            self._values[name] = self._values[name] * factor
            self.sizes[name] = self.sizes.get(name, np.zeros(1)) * abs(factor)
        if in_log and (signal := self.reading.get(SIGNALS[name])):
            self.reading.change(SIGNALS[name], replace(signal, value=signal.value * factor))
            self.reading.origins[SIGNALS[name]] = in_log
