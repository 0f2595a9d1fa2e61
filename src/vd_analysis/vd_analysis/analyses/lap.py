"""A drive along a centre line: how long a lap takes, and whether the car stays on the road."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vd_analysis.analyses.contract import Analysis, UnfinishedError, level_on, metric, size_on
from vd_analysis.analyses.manoeuvre import is_scripted
from vd_analysis.figures import Figure, line, time_figure
from vd_analysis.pose import headings_at
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.records import Array
from vd_core.roads.layout import RoadLayout
from vd_core.roads.line import RoadLine, along, locate
from vd_core.schema import setting

INTERVAL = 0.05  # s between the places that are judged


@dataclass(frozen=True)
class _Drive:
    road: RoadLine
    start: float
    time: Array
    place: np.ndarray  # x + i y
    distance: Array
    offset: Array


class Lap(Analysis):
    road: RoadLayout | None = setting(
        None, "", "The road to judge by, in the axes of `odom`. By default it is the chassis's."
    )

    def layout(self, run: Run) -> RoadLayout:
        own = {} if self.road else run.node("chassis").get("road", {})
        layout = self.road or RoadLayout(**{k: own[k] for k in RoadLayout.model_fields if k in own})
        if not layout.centre_line:
            raise MissingSignalError("the road has no centre line")
        return layout

    def _drive(self, run: Run) -> _Drive:
        if (key := self.model_dump_json()) in run.kept:
            return run.kept[key]  # type: ignore[no-any-return]
        layout = self.layout(run)
        road, (east, north) = (
            layout.line(),
            (run.signals[f"odom.pose.pose.position.{a}"] for a in "xy"),
        )
        time = np.append(np.arange(east.time[0], east.time[-1], INTERVAL), east.time[-1])
        place, found = east.at(time) + 1j * north.at(time), [(layout.start, 0.0)]
        if self.road:  # a recorded car may be anywhere along it
            found = [(road.spacing * float(np.abs(road.x + 1j * road.y - place[0]).argmin()), 0.0)]
        for point in place.tolist():
            found.append(locate(road, point.real, point.imag, found[-1][0]))
        distance, offset = np.array(found[1:]).T
        run.kept[key] = drive = _Drive(road, distance[0], time, place, distance, offset)
        return drive

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car makes its way along the road."""
        if np.ptp(self._drive(run).distance) < run.vehicle.wheelbase:
            raise MissingSignalError("the car does not move along the road")
        yield from ()

    def _room(self, run: Run) -> Signal:
        if (key := f"room {self.model_dump_json()}") in run.kept:
            return run.kept[key]  # type: ignore[no-any-return]
        drive, car = self._drive(run), run.vehicle
        facing, road = np.exp(1j * headings_at(run.signals, drive.time)), drive.road
        room = np.full(len(drive.time), np.inf)
        for ahead in (car.front.distance, 0.0, -car.rear.distance):
            middles = (drive.place + ahead * facing).tolist()
            for i, (point, near) in enumerate(zip(middles, drive.distance.tolist(), strict=True)):
                distance, offset = locate(road, point.real, point.imag, near + ahead)
                room[i] = min(room[i], along(road, road.width, distance) / 2 - abs(offset))
        run.kept[key] = found = Signal(drive.time, room - car.width / 2)
        return found

    @metric("", "Laps driven", whole=True)
    def laps(self, run: Run) -> float:
        """Distance along the line over its length, or over what lay ahead on an open one."""
        drive = self._drive(run)
        ahead = drive.road.length - (0 if drive.road.closed else drive.start)
        if drive.distance[-1] < drive.start:  # in reverse
            ahead = drive.road.length if drive.road.closed else drive.start
        return float(np.abs(drive.distance - drive.start).max() / max(ahead, drive.road.spacing))

    @metric("s", "Lap time", whole=True)
    def lap_time(self, run: Run) -> float:
        """Time of the quickest whole lap, or for the whole length of an open road."""
        drive, laps = self._drive(run), self.laps(run)
        reached = np.maximum.accumulate(np.abs(drive.distance - drive.start))
        marks = np.arange(1, int(laps) + 1 if drive.road.closed else min(int(laps), 1) + 1)
        if not len(marks):
            # A slow first lap says nothing of the quickest, if others were to follow.
            only = is_scripted(run) and (
                run.node("driver")["lap"]["laps"] == 1 or not drive.road.closed
            )
            raise UnfinishedError("no lap is finished", np.ptp(drive.time) * only)
        times = np.interp(marks * reached[-1] / max(laps, 1e-9), reached, drive.time)
        return float(np.diff(times, prepend=drive.time[0]).min())

    @metric("m", "Room to the road's edge", level_on("Room to the edge"))
    def edge_margin(self, run: Run) -> float:
        """Least room between the body's sides, axle to axle, and the edge; negative if over it."""
        return float(self._room(run).value.min())

    @metric("m", "Peak offset from the line", size_on("Offset along the road"))
    def line_offset_peak(self, run: Run) -> float:
        """Greatest distance of the centre of gravity from the line."""
        return float(np.abs(self._drive(run).offset).max())

    def notes(self, run: Run) -> Iterator[str]:
        drive = self._drive(run)
        half_widths = [along(drive.road, drive.road.width, d) / 2 for d in drive.distance.tolist()]
        if len(off := np.flatnonzero(np.abs(drive.offset) > half_widths)):
            yield (
                f"The car's middle leaves the road at t = {drive.time[off[0]]:.1f} s, "
                f"{drive.distance[off[0]]:.0f} m along the line."
            )

    def figures(self, run: Run) -> Iterator[Figure]:
        drive = self._drive(run)
        road, lines = drive.road, [line("car", drive.place.real, drive.place.imag)]
        for name, side in (("left edge", 0.5j), ("right edge", -0.5j)):
            edge = road.x + 1j * road.y + side * road.width * np.exp(1j * road.heading)
            lines.append(line(name, edge.real, edge.imag, "dash"))
        yield Figure("The road", "y (m)", lines, "x (m)", equal_axes=True)
        speed = 3.6 * run.signals["state/chassis.vx"].at(drive.time)
        for title, unit, values in (("Speed", "km/h", speed), ("Offset", "m", drive.offset)):
            drawn = [line("car", drive.distance, values)]
            yield Figure(f"{title} along the road", unit, drawn, "distance (m)")
        yield time_figure("Room to the edge", "m", [self._room(run)])
