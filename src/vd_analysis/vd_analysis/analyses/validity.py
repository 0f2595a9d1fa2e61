"""Whether a simulated run stayed within what the model can tell."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.car.driveline import drive_share
from vd_core.car.plant_vehicle import resolved_vehicle
from vd_core.car.plausibility import scenario_notes
from vd_core.records import Array
from vd_core.vehicle import Tyre, axle_of, static_load, wheel_position

LOADS = [f"state/wheels.load[{wheel}]" for wheel in range(4)]
TIPPED = 0.05  # m; the two-wheel lift that ends a rollover test of NHTSA's


def _time_off(signals: Signals) -> tuple[float, float]:
    first, total = np.inf, 0.0
    for piece in signals.pieces(LOADS[0]):
        others = (signals.beside(name, piece).at(piece.time) for name in LOADS[1:])
        off = (np.array([piece.value, *others]) <= 0).sum(0) >= 2
        first = piece.time[off].min(initial=first)
        total += float(np.diff(piece.time) @ off[1:])
    return first, total


def _survey(run: Run) -> tuple[float, float, Array]:
    """When two wheels are first off the ground and for how long, and each wheel's greatest load."""
    if run.node("chassis").get("external"):
        raise MissingSignalError("the car is not simulated")
    if __name__ not in run.kept:
        least, most = np.transpose([run.signals.bounds(name) for name in LOADS])
        first, total = _time_off(run.signals) if (least <= 0).sum() >= 2 else (np.inf, 0.0)
        run.kept[__name__] = first, total, most
    return run.kept[__name__]  # type: ignore[no-any-return]


def _clearance(run: Run, wheel: int, at: Signal) -> Array:
    """Between a tyre and the road, in m; negative where the tyre is pressed."""
    names = [f"state/chassis.{name}" for name in ("heave", "pitch", "roll")]
    names += [f"state/wheels.{name}[{wheel}]" for name in ("stroke", "road_height")]
    heave, pitch, roll, stroke, road = (run.signals.beside(n, at).at(at.time) for n in names)
    car, (x, y) = run.vehicle, wheel_position(run.vehicle, wheel)
    pressed = static_load(car, wheel) / axle_of(car, wheel).tyre.vertical_stiffness
    return heave - x * pitch + y * roll - stroke - road - pressed


def _tipping(run: Run) -> Iterator[float]:
    """The times at which the car stands on one side, with the other lifted."""
    for piece in run.signals.pieces(LOADS[0]) if _survey(run)[1] else ():
        gaps = np.array([_clearance(run, wheel, piece) for wheel in range(4)])
        left, right = gaps[::2].min(0), gaps[1::2].min(0)
        yield from piece.time[(np.maximum(left, right) > TIPPED) & (np.minimum(left, right) < 0)]


def _beyond_its_file(tyre: Tyre, end: str, most: float) -> Iterator[str]:
    yield from tyre.remarks
    if not (tir := tyre.tir):
        return
    if most > tir.fzmax:
        yield (
            f"A {end} tyre bears {most:.0f} N, above its file's FZMAX of {tir.fzmax:g} N. There, "
            "its forces are those at FZMAX, scaled by the load."
        )


def _lost_drive(run: Run) -> Iterator[str]:
    if not run.settings.get("plant_vehicle"):
        return
    described = resolved_vehicle(run.settings["vehicle"]).laden()
    for end, wheel in (("front", 0), ("rear", 2)):
        if drive_share(described, wheel) and not (
            drive_share(run.vehicle, wheel) or run.vehicle.motor.high
        ):
            yield (
                f"The vehicle is described with driven {end} wheels, but the simulated car has no "
                "motor there, so the torque that is sent to them is lost."
            )


class Validity(Analysis):
    def unmet_needs(self, run: Run) -> Iterator[str]:
        """A simulated car does not lift both wheels of one side by 50 mm."""
        with suppress(MissingSignalError):
            for time in islice(_tipping(run), 1):
                yield (
                    f"the car tips at t = {time:.2f} s, with both wheels of one side "
                    f"{1000 * TIPPED:g} mm off the ground, and the model cannot follow a rollover"
                )

    @metric("s", "Time with two wheels off the ground")
    def two_wheels_off_time(self, run: Run) -> float:
        """Time for which the simulated car has two or more wheels off the ground."""
        return _survey(run)[1]

    def notes(self, run: Run) -> Iterator[str]:
        if "vehicle" in run.settings:
            yield from scenario_notes(run.settings)
        yield from _lost_drive(run)
        first, total, most = _survey(run)
        if total:
            yield (
                f"Two wheels leave the ground at t = {first:.2f} s, for {total:.3g} s in all. The "
                "model cannot roll over, though a real car might."
            )
        yield from _beyond_its_file(run.vehicle.front.tyre, "front", most[:2].max())
        yield from _beyond_its_file(run.vehicle.rear.tyre, "rear", most[2:].max())
