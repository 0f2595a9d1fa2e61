"""The lane changes after ISO 3888: a run is clean if the car touches no cone line."""

from collections.abc import Iterator
from contextlib import suppress
from math import ceil

import numpy as np

from vd_analysis.analyses.contract import SPEED, AtSpeed, level_on, metric
from vd_analysis.analyses.manoeuvre import is_scripted
from vd_analysis.analyses.summary import Summary
from vd_analysis.figures import Figure, Line, line, time_figure
from vd_analysis.pose import headings_at
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.manoeuvres.lane_change import ENTRY, Course, lanes
from vd_core.records import Array
from vd_core.schema import setting

CONES = 6  # on each side of a lane
IN_HAND = 6.0  # deg of side slip, below which a car still follows its steering


class LaneChange(AtSpeed):
    course: Course = setting(..., "", "The double lane change, or the obstacle avoidance.")
    x: float = setting(ENTRY, "m", "x of the middle of the first cones, in the axes of `odom`.")
    y: float = setting(0.0, "m", "y of that point.")
    heading: float = setting(0.0, "rad", "Direction of the course, in the same axes.")

    def _track(self, run: Run) -> tuple[Array, np.ndarray]:
        """Time, and the place on the course as x + i y."""
        east = run.signals["odom.pose.pose.position.x"]
        north = run.signals["odom.pose.pose.position.y"].at(east.time)
        place = (east.value - self.x + 1j * (north - self.y)) * np.exp(-1j * self.heading)
        if place.real.max() <= 0:
            raise MissingSignalError("the car does not reach the course")
        return east.time, place

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed at the first cones, and drives from before them to past the last."""
        time, place = self._track(run)
        if place.real.min() > 0:
            raise MissingSignalError("the recording begins past the first cones")
        self.need_speed(run, time[np.argmax(place.real >= 0)])
        if (left := lanes(self.course, run.vehicle.width)[-1].end - place.real.max()) > 0:
            yield f"the car ends {left:.3g} m short of the last cones" + (
                "; raise the duration" * (run.own_settings and run.signals.last(SPEED) > 1)
            )

    def time_needed(self, speed: float) -> float:
        return ceil(1.1 * (self.x + lanes(self.course, 0.0)[-1].end) / speed + 0.5)

    def notes(self, run: Run) -> Iterator[str]:
        path = run.node("driver")["path"] if is_scripted(run) else {}
        touches = path.get("shape") == self.course and self.cone_margin(run) < 0
        if touches and Summary().side_slip_peak_deg(run) < IN_HAND:
            yield (
                "The car touches cones without sliding far, so the driver may be the cause. Try "
                f"another driver.path.lead than {path['lead']:g} s, and a longer one if the car "
                "answers slowly. The command vd standards tunes the driver to the car."
            )

    def _sides(self, run: Run) -> tuple[Array, np.ndarray]:
        """Near the course: time, and the places of five points on each side, from axle to axle."""
        (time, place), car = self._track(run), run.vehicle
        end, reach = lanes(self.course, car.width)[-1].end, car.wheelbase + car.width
        near = (place.real > -reach) & (place.real < end + reach)
        facing = np.exp(1j * (headings_at(run.signals, time[near]) - self.heading))
        ahead = np.linspace(-car.rear.distance, car.front.distance, 5)
        body = np.array([ahead + 0.5j * side * car.width for side in (1, -1)])
        return time[near], place[near] + body[..., None] * facing

    def _room(self, run: Run) -> Signal:
        """NaN between the lanes."""
        time, points = self._sides(run)
        room = np.full(points.shape, np.nan)
        for lane in lanes(self.course, run.vehicle.width):
            inside = (points.real >= lane.start) & (points.real <= lane.end)
            room[inside] = np.minimum(points.imag - lane.right, lane.left - points.imag)[inside]
        return Signal(time, np.fmin.reduce(room, axis=(0, 1)))

    def cones(self, run: Run) -> np.ndarray:
        """On the course, as x + i y."""
        layout = lanes(self.course, run.vehicle.width)
        rows = [np.linspace(n.start, n.end, CONES) + 1j * y for n in layout for y in n[2:]]
        return np.concatenate(rows)

    def on_the_ground(self, places: np.ndarray) -> np.ndarray:
        """From the course's axes to the path's."""
        return np.asarray(self.x + 1j * self.y + places * np.exp(1j * self.heading))

    def cones_hit(self, run: Run) -> dict[int, float]:
        """When each is first hit. Where the body lies across a row of them, the nearest counts."""
        (time, points), cones = self._sides(run), self.cones(run)
        hits: dict[int, float] = {}
        for lane in lanes(self.course, run.vehicle.width):
            inside = (points.real >= lane.start) & (points.real <= lane.end)
            for edge, beyond in (
                (lane.right, points.imag < lane.right),
                (lane.left, points.imag > lane.left),
            ):
                across = inside & beyond & ~beyond[::-1]
                nearest = np.abs(points.real[across, None] + 1j * edge - cones).argmin(1)
                times = np.broadcast_to(time, across.shape)[across]
                hits |= {int(cone): float(times[nearest == cone].min()) for cone in set(nearest)}
        return hits

    @metric("m", "Room to the cones", level_on("Room to the cones"))
    def cone_margin(self, run: Run) -> float:
        """Least room between the body's sides, axle to axle, and the cones; negative if touched."""
        margin = self._room(run).value
        margin = margin[np.isfinite(margin)].min(initial=np.inf)
        end = lanes(self.course, run.vehicle.width)[-1].end
        if self._track(run)[1].real.max() < end and margin >= 0:
            raise MissingSignalError("the course is not driven to its end")
        return float(margin)

    @metric("km/h", "Entry speed")
    def entry_speed_kmh(self, run: Run) -> float:
        """Speed at the first cones."""
        time, place = self._track(run)
        return 3.6 * float(run.signals["state/chassis.vx"].at(time[np.argmax(place.real >= 0)]))

    def figures(self, run: Run) -> Iterator[Figure]:
        place, cones = self._track(run)[1], self.cones(run)
        with suppress(MissingSignalError):
            yield time_figure("Room to the cones", "m", [self._room(run)])
        lines = [line("car", place.real, place.imag), Line("cones", cones.real, cones.imag, "dots")]
        yield Figure("The course", "y (m)", lines, "x (m)")
