"""Whether the car stays in a straight lane."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vd_analysis.analyses.contract import SPEED, AtSpeed, level_on, metric, size_on, too_short
from vd_analysis.figures import Figure, Line, path_line, time_figure
from vd_analysis.run import Run
from vd_analysis.signals import Signal
from vd_core.schema import setting


class LaneKeeping(AtSpeed):
    centre: float = setting(0.0, "m", "Middle of the lane, to the left of where the car starts.")
    width: float = setting(3.5, "m", "Width of the lane.", gt=0)
    start: float = setting(0.0, "s", "Time from which the car should be in the lane.", ge=0)

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The car is at speed, and the run lasts for a second from `start`."""
        self.need_speed(run)
        yield from too_short(run.signals[SPEED].time[-1], self.start + 1, "to keep the lane")

    @metric("m", "Peak offset in the lane", size_on("Offset in the lane"))
    def lane_offset(self, run: Run) -> float:
        """Greatest distance of the centre of gravity from the middle of the lane."""
        across = run.signals["odom.pose.pose.position.y"].between(self.start)
        return float(np.abs(across.value - self.centre).max())

    @metric("m", "Room in the lane", level_on("Room in the lane"))
    def lane_margin(self, run: Run) -> float:
        """Least room between the car's side and the lane's edge; negative outside."""
        return (self.width - run.vehicle.width) / 2 - self.lane_offset(run)

    def figures(self, run: Run) -> Iterator[Figure]:
        path, room = path_line(run.signals), (self.width - run.vehicle.width) / 2
        along = run.signals["odom.pose.pose.position.x"].between(self.start).value[[0, -1]]
        edges = [
            Line(f"{side} limit", along, np.full(2, self.centre + sign * room), "dash")
            for side, sign in (("left", 1), ("right", -1))
        ]
        yield Figure("Path and lane", "y (m)", [path, *edges], "x (m)")
        across = run.signals["odom.pose.pose.position.y"].between(self.start)
        offset = Signal(across.time, across.value - self.centre)
        yield time_figure("Room in the lane", "m", [Signal(offset.time, room - abs(offset.value))])
        yield replace(time_figure("Offset in the lane", "m", [offset]), only_with_limit=True)
