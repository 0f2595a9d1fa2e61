"""The loop of hand torque over hand-wheel angle in sinusoidal steering (Aoki 2005, section 4.2)."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric, need_length
from vd_analysis.figures import Figure, line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.schema import setting

LEAST_SWING = 0.01  # rad


class TorqueLoop(Analysis):
    start: float = setting(0.0, "s", "The loop is taken from this time on.", ge=0)

    def _loop(self, run: Run) -> tuple[Signal, Signal]:
        angle, torque = (run.signals[f"state/steering.hand_{name}"] for name in ("angle", "torque"))
        return angle.between(self.start), torque.between(self.start)

    def _fit(self, run: Run) -> list[float]:
        angle, torque = self._loop(run)
        rate = angle.rate(0.04).value
        return list(
            np.linalg.lstsq(np.column_stack([angle.value, rate]), torque.value, rcond=None)[0]
        )

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """From `start`, the hand wheel swings to both sides and back."""
        end = run.signals["state/steering.hand_angle"].time[-1]
        need_length(end, self.start + 1, "to draw the loop")
        angle = self._loop(run)[0].value
        if (swing := np.ptp(angle)) < LEAST_SWING:
            raise MissingSignalError("the hand wheel does not move")
        if np.abs(np.diff(np.round(8 * angle / swing))).sum() < 2 * 8 - 2:  # eighths, past noise
            raise MissingSignalError("the hand wheel does not make a whole loop")
        yield from ()

    @metric("N m/rad", "Stiffness at the hand wheel")
    def loop_stiffness(self, run: Run) -> float:
        """The loop's slope."""
        return self._fit(run)[0]

    @metric("N m s/rad", "Damping at the hand wheel")
    def loop_damping(self, run: Run) -> float:
        """The damping that gives the loop its width."""
        return self._fit(run)[1]

    def figures(self, run: Run) -> Iterator[Figure]:
        angle, torque = self._loop(run)
        loop = line("hands", np.degrees(angle.value), torque.value)
        yield Figure("Torque over angle", "N m", [loop], "hand-wheel angle (deg)")
