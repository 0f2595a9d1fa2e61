"""The lane changes after ISO 3888: a run is clean if the car touches no cone line."""

from collections.abc import Iterator

import numpy as np

from vd_analysis.analyses.contract import AtSpeed, metric
from vd_analysis.attitude import angles_of, quaternions_at
from vd_analysis.figures import Figure, Line, line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.manoeuvres.lane_change import ENTRY, Course, lanes
from vd_core.records import Array
from vd_core.schema import setting


class LaneChange(AtSpeed):
    course: Course = setting(..., "", "Part 1 or part 2.")
    x: float = setting(ENTRY, "m", "Of the middle of the first cones, in the path's axes.")
    y: float = setting(0.0, "m", "Likewise.")
    heading: float = setting(0.0, "rad", "Of the course, in those axes.")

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
            yield f"the car ends {left:.3g} m short of the last cones"

    @metric("m")
    def cone_margin(self, run: Run) -> float:
        """Least room between the body's sides, axle to axle, and the cones; negative if touched."""
        (time, place), car = self._track(run), run.vehicle
        layout, margin = lanes(self.course, car.width), np.inf
        unfinished, reach = place.real.max() < layout[-1].end, car.wheelbase + car.width
        near = (place.real > -reach) & (place.real < layout[-1].end + reach)
        turns = quaternions_at(run.signals, "odom.pose.pose.orientation", time[near])
        place, yaw = place[near], angles_of(turns)[:, 2] - self.heading
        for ahead in np.linspace(-car.rear.distance, car.front.distance, 5):
            for side in (1, -1):
                point = place + (ahead + 0.5j * side * car.width) * np.exp(1j * yaw)
                for lane in layout:
                    y = point.imag[(point.real >= lane.start) & (point.real <= lane.end)]
                    margin = np.minimum(y - lane.right, lane.left - y).min(initial=margin)
        if unfinished and margin >= 0:
            raise MissingSignalError("the course is not driven to its end")
        return float(margin)

    @metric("km/h")
    def entry_speed_kmh(self, run: Run) -> float:
        """Speed at the first cones."""
        time, place = self._track(run)
        return 3.6 * float(run.signals["state/chassis.vx"].at(time[np.argmax(place.real >= 0)]))

    def figures(self, run: Run) -> Iterator[Figure]:
        place, layout = self._track(run)[1], lanes(self.course, run.vehicle.width)
        cones = np.array(
            [
                (x, y)
                for lane in layout
                for x in np.linspace(lane.start, lane.end, 6)
                for y in lane[2:]
            ]
        )
        lines = [
            line("car", place.real, place.imag),
            Line("cones", cones[:, 0], cones[:, 1], "dots"),
        ]
        yield Figure("The course", "y (m)", lines, "x (m)")
