"""A table's time column as seconds that rise, however the logger counted them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from vd_analysis.signals import usual_of
from vd_core.errors import counted
from vd_core.files.dates import DAY
from vd_core.files.units import factor_to
from vd_core.records import Array

DATE = 1e8  # s; a later time is a date, and not the time into a test
DISORDER = 1.0  # s by which a row may be written late
_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def _usual_step(time: Array) -> float:
    return usual_of(np.abs(np.diff(time[:100_000])))


def _is_hhmmss(counts: Array) -> bool:
    """Such a number leaps from 59 to 100 at the end of each minute, and never lies between."""
    valid = (counts >= 0) & (counts < 240_000) & (counts % 100 < 60) & (counts % 10_000 < 6000)
    minutes = np.flatnonzero(np.diff(counts // 100))
    near = 2 * _usual_step(counts)
    edges = (counts[minutes] % 100 >= 60 - near) & (counts[minutes + 1] % 100 <= near)
    return bool(valid.all() and near < 20 and len(minutes) and edges.mean() > 0.5)


def _since_midnight(hhmmss: Array) -> Array:
    return np.asarray(hhmmss // 10_000 * 3600 + hhmmss // 100 % 100 * 60 + hhmmss % 100)


def _from_hhmmss(counts: Array) -> Array:
    return np.asarray(np.unwrap(_since_midnight(counts), period=DAY))


def _from_compact_dates(counts: Array) -> Array:
    days, within = (counts // 1e6).astype(int), counts % 1e6
    months = np.datetime64("1970-01") + (days // 10_000 - 1970) * 12 + days // 100 % 100 - 1
    midnights = (months.astype("datetime64[D]").astype(int) + days % 100 - 1) * DAY
    return np.asarray(midnights + _since_midnight(within))


FORMS: dict[str, Callable[[Array], Array]] = {
    "days": lambda counts: counts * DAY,
    "hhmmss": _from_hhmmss,
    "yyyymmddhhmmss": _from_compact_dates,
}


def longest_step(channels: Sequence[Array], dynamic: bool) -> float:
    """In s. A car's `dynamic` signals need short steps, and a log with long ones is jagged."""
    firsts = (each[:100_000] for each in channels)
    roughness = max(
        (
            np.percentile(np.abs(np.diff(values)), 99) / np.ptp(values)
            for values in (each[np.isfinite(each)] for each in firsts)
            if len(values) > 20 and np.ptp(values)
        ),
        default=1,
    )
    if dynamic and roughness < 0.005:
        return 0.5
    return 1.5 if (dynamic and len(channels[0]) > 20) or roughness < 0.02 else 99.0


def likely_unit(counts: Array, longest: float) -> str:
    """Of a time that has none, and whose steps are at most so long."""
    middle, step = float(np.median(counts)), _usual_step(counts)
    if _is_hhmmss(counts):
        return "hhmmss"
    whole_microseconds = middle < 1000 and round(step * 1e6, 3) in range(1, 20)
    if 0 < step < 2e-5 and not whole_microseconds:
        return "days"  # as spreadsheets and MATLAB count time
    if np.all((counts > 1.97e13) & (counts < 2.1e13)) and step < 100:
        return "yyyymmddhhmmss"
    for unit, size in _UNITS.items():
        if 5e8 < middle * size < 4e9 and step * size < 600:
            return unit
    if step <= longest:
        return "s"
    return next((unit for unit, size in _UNITS.items() if step * size <= 1.5 and size < 1), "s")


def is_time_unit(unit: str) -> bool:
    return unit.lower() in FORMS or bool(factor_to("s", unit))


def to_seconds(counts: Array, unit: str) -> Array:
    form = FORMS.get(unit.lower())
    return form(counts) if form else counts * (factor_to("s", unit) or 1.0)


@dataclass
class Timeline:
    """The rows of a table on one rising clock."""

    time: Array
    rows: NDArray[np.intp]  # which of the table's they are
    restarts: list[float] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def _keep(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> None:
        self.time, self.rows = self.time[chosen], self.rows[chosen]

    def _drop_strays(self, reach: float) -> None:
        """A single time that is far from its two neighbours, although they agree."""
        if len(time := self.time) < 5:
            return
        before, after = np.append(time[2], time[:-1]), np.append(time[1:], time[-3])
        far = np.minimum(np.abs(time - before), np.abs(time - after))
        stray = (far > reach) & (np.abs(after - before) < reach)
        stray[0] &= time[0] > time[1] or far[0] > DAY
        stray[-1] &= time[-1] < time[-2] or far[-1] > DAY
        if stray.any():
            self.notes.append(f"Left out: {counted(stray.sum(), 'row')} with a stray time.")
            self._keep(~stray)

    def _join(self, step: float, reach: float) -> None:
        """Parts whose clock began again are laid end to end."""
        steps = np.diff(time := self.time)
        to_start = (time[1:] <= time[0]) & (steps < -3.5 * step)
        starts = np.flatnonzero((steps < -reach) | to_start | (steps > 30 * DAY)) + 1
        if not len(starts) or len(starts) > max(1, len(time) // 5):  # or its rows are shuffled
            return
        moves = np.zeros(len(time))
        moves[starts] = step - steps[starts - 1]
        self.time = time + np.cumsum(moves)
        self.restarts = self.time[starts].tolist()
        self.notes.append(
            f"The clock restarts or jumps {counted(len(starts), 'time')}, first by "
            f"{steps[starts[0] - 1]:.4g} s after {time[starts[0] - 1] - time[0]:.4g} s. The parts "
            "are laid end to end."
        )

    def _spread(self, step: float) -> None:
        """Rows that share a time of whole seconds are spread evenly over that second."""
        firsts = np.flatnonzero(np.diff(self.time, prepend=-np.inf))
        counts = np.diff(firsts, append=len(self.time))
        if len(firsts) < 3 or step < 0.99 or (usual := float(np.median(counts[1:-1]))) < 2:
            return
        into = np.arange(len(self.time)) - np.repeat(firsts, counts)
        into[: counts[0]] += max(0, int(usual) - counts[0])
        shares = counts.astype(float)
        shares[[0, -1]] = np.maximum(shares[[0, -1]], usual)
        self.time = self.time + step * into / np.repeat(shares, counts)
        self.notes.append(
            f"The time moves only every {step:g} s, so the rows between are spread evenly."
        )

    def put_in_order(self) -> None:
        """Raises ValueError if the column is no clock at all."""
        if 2 * np.sum(np.diff(self.time) < 0) > np.count_nonzero(np.diff(self.time)) * 1.8:
            self._keep(np.arange(len(self.time))[::-1])  # the newest row is first
        step, firsts = _usual_step(self.time), self.time[:100_000]
        if len(firsts) > 2 * len(np.unique(firsts)) and not 0 < step <= 60:
            raise ValueError("it has too few digits to tell the rows' times apart")
        reach = max(DISORDER, 5 * step)
        if 5 * np.sum(np.diff(self.time) < 0) < len(self.time):
            self._drop_strays(reach)
            self._join(step, reach)
        if late := int(np.sum(np.diff(self.time) < 0)):
            if 5 * late >= len(self.time) and len(np.unique(self.time)) < 0.9 * len(self.time):
                raise ValueError("time runs backwards again and again")
            self.notes.append(f"Sorted by time: {counted(late, 'row')} out of order.")
            self._keep(np.argsort(self.time, kind="stable"))
        self._spread(step)
