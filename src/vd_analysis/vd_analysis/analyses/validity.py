"""Whether a simulated run stayed within what the model can tell."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.records import Array
from vd_core.vehicle import Tyre


def _loads(run: Run) -> Iterator[tuple[Array, Array]]:
    """Time and the four loads, a piece at a time."""
    if run.node("chassis").get("external"):
        raise MissingSignalError("the car is not simulated")
    for piece in run.signals.pieces("state/wheels.load[0]"):
        others = (run.signals.beside(f"state/wheels.load[{i}]", piece) for i in (1, 2, 3))
        yield piece.time, np.array([piece.value, *(load.at(piece.time) for load in others)])


def _lifted(run: Run) -> Iterator[Signal]:
    for time, loads in _loads(run):
        yield Signal(time, (loads <= 0).sum(0) >= 2)


def _beyond_its_file(tyre: Tyre, end: str, most: float) -> Iterator[str]:
    yield from tyre.remarks
    if not (tir := tyre.tir):
        return
    if most > tir.fzmax:
        yield (
            f"A {end} tyre bears {most:.0f} N, above its file's FZMAX of {tir.fzmax:g} N. There, "
            "its forces are those at FZMAX, scaled by the load."
        )


class Validity(Analysis):
    @metric("s")
    def two_wheels_off_time(self, run: Run) -> float:
        """Time for which the simulated car has two or more wheels off the ground."""
        return sum(float(np.diff(off.time) @ off.value[1:]) for off in _lifted(run))

    def notes(self, run: Run) -> Iterator[str]:
        if starts := [off.time[off.value.argmax()] for off in _lifted(run) if off.value.any()]:
            yield (
                f"Two wheels leave the ground at t = {starts[0]:.2f} s, for "
                f"{self.two_wheels_off_time(run):.3g} s in all. The model cannot roll over, though "
                "a real car might, so distrust what follows."
            )
        if run.vehicle.front.tyre.tir or run.vehicle.rear.tyre.tir:
            most = np.max([loads.max(1) for _, loads in _loads(run)], 0)
            yield from _beyond_its_file(run.vehicle.front.tyre, "front", most[:2].max())
            yield from _beyond_its_file(run.vehicle.rear.tyre, "rear", most[2:].max())
