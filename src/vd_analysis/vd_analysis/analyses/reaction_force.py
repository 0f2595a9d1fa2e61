"""What a differential angle does to the driver's hands and to the road wheels (Aoki 2005)."""

from collections.abc import Iterator
from math import degrees

import numpy as np

from vd_analysis.analyses.contract import Analysis, Span, metric, size_on, too_short
from vd_analysis.figures import Figure, line, time_figure
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal

BEFORE = 0.2  # s before the intervention that give the undisturbed state


def _differential(run: Run) -> Signal:
    signal = run.signals["reference/afs.differential"]
    if not signal.peak:
        raise MissingSignalError("active steering never adds an angle")
    return signal


def _start(run: Run) -> float:
    signal = _differential(run)
    return float(signal.time[np.argmax(signal.value != 0)]) - BEFORE / 2


def _plateau(run: Run, signal: Signal) -> Signal:
    """The later half of the time for which the differential angle is at its full size."""
    differential = _differential(run)
    full = differential.time[np.abs(differential.value) >= 0.9999 * differential.peak]
    if full[-1] - full[0] < BEFORE:
        raise MissingSignalError("the differential angle has no plateau")
    return signal.between((full[0] + full[-1]) / 2, full[-1] - BEFORE / 2)


def _change(run: Run, signal: Signal) -> Signal:
    start = _start(run)
    return Signal(
        signal.time, signal.value - signal.between(start - BEFORE, start).value.mean()
    ).between(start)


def _off_wish(run: Run, name: str) -> Signal:
    return run.signals[f"state/steering.{name}"] - run.source("command/steer.angle")


class ReactionForce(Analysis):
    def unmet_needs(self, run: Run) -> Iterator[str]:
        """`afs` adds an angle, and the run lasts for a second from then."""
        yield from too_short(_differential(run).time[-1], _start(run) + 1, "to follow the angle")

    @metric("deg", "Hand-wheel deviation", size_on("Hand wheel off the driver's wish"))
    def hand_deviation_deg(self, run: Run) -> float:
        """How far the intervention moves the hand wheel from the driver's wish."""
        return degrees(_change(run, _off_wish(run, "hand_angle")).peak)

    @metric("deg", "Hand-wheel angle on the plateau")
    def hand_plateau_deg(self, run: Run) -> float:
        """Hand-wheel angle on the plateau."""
        return degrees(_plateau(run, run.signals["state/steering.hand_angle"]).value.mean())

    @metric("deg", "Pinion angle on the plateau")
    def pinion_plateau_deg(self, run: Run) -> float:
        """Pinion angle on the plateau."""
        return degrees(_plateau(run, run.signals["state/steering.pinion_angle"]).value.mean())

    @metric("deg", "Pinion error on the plateau", size_on("Pinion off its target"))
    def pinion_error_deg(self, run: Run) -> float:
        """Greatest distance, on the plateau, of the pinion from the wish plus the differential."""
        return degrees(_plateau(run, _off_wish(run, "pinion_angle") - _differential(run)).peak)

    @metric("%", "Hand-torque change on the plateau")
    def torque_change_pct(self, run: Run) -> float:
        """Change of the hand torque on the plateau."""
        torque = run.signals["state/steering.hand_torque"]
        change = float(_plateau(run, _change(run, torque)).value.mean())
        before = float(_plateau(run, torque).value.mean()) - change
        return 100 * change / before if abs(before) > 0.1 else np.nan

    @metric("N m", "Peak hand-torque change", size_on("Change of the hand torque"))
    def torque_change_peak(self, run: Run) -> float:
        """Greatest change of the hand torque."""
        return _change(run, run.signals["state/steering.hand_torque"]).peak

    def figures(self, run: Run) -> Iterator[Figure]:
        signals = {n: run.signals[f"state/steering.{n}_angle"] for n in ("hand", "pinion", "ring")}
        lines = [
            line(name, signal.time, np.degrees(signal.value)) for name, signal in signals.items()
        ]
        extra = _differential(run)
        target = np.degrees(run.source("command/steer.angle").at(extra.time) + extra.value)
        yield Figure(
            "Steering angles", "deg", [*lines, line("pinion target", extra.time, target, "dash")]
        )
        moved = _change(run, _off_wish(run, "hand_angle"))
        yield time_figure("Hand wheel off the driver's wish", "deg", [moved], degrees(1))
        error = _off_wish(run, "pinion_angle") - extra
        yield time_figure("Pinion off its target", "deg", [error], degrees(1))
        torque = _change(run, run.signals["state/steering.hand_torque"])
        yield time_figure("Change of the hand torque", "N m", [torque])

    def judged_over(self, run: Run, name: str) -> Span:
        if name != "pinion_error_deg":
            return None
        time = _plateau(run, _differential(run)).time
        return float(time[0]), float(time[-1])
