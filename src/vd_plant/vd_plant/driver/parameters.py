"""What a scenario can tell the driver to do."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import field_validator, model_validator

import vd_plant.driver.path_following as path_following
from vd_core.block import Parameters, period_setting
from vd_core.car.gears import in_reverse
from vd_core.errors import InputError
from vd_core.files.slopes import read_grades
from vd_core.files.yaml_file import path_of
from vd_core.profile import Points, read_points, within
from vd_core.schema import setting
from vd_plant.driver.lapping import KnownRoad, Lap
from vd_plant.driver.waveform import Sine, SineLimit
from vd_plant.world.road import Road

SPEED_NAMES = ("speed", "v", "vx", "velocity", "vehicle speed", "target speed", "cycle")


class DriverParameters(Parameters):
    period: float = period_setting(0.01)
    steering: Points = setting([], "rad", "Hand-wheel angle over time.")
    sine: Sine = Sine()
    sine_limit: SineLimit = SineLimit()
    path: path_following.Path = path_following.Path()
    road: KnownRoad = setting(
        KnownRoad(), "", "The road that `path.shape: road` follows; by default the chassis's."
    )
    lap: Lap = Lap()
    differential: Points = setting(
        [], "rad", "Angle over time that `afs` is asked to add, if its `source` is `topic`."
    )
    differential_sine: Sine = Sine()
    acceleration: Points = setting(
        [],
        "m/s^2",
        "Acceleration over time, asked of motors and brakes in open loop, on top of running "
        "resistance.",
    )
    hold_speed: Points = setting(
        [], "m/s", "Speed over time that the driver holds by feedback; negative for reverse."
    )
    hold_gain: float = setting(
        2.0, "1/s", "Acceleration for each m/s of error from `hold_speed`.", ge=0, le=50
    )
    torque: Points = setting([], "N m", "Total wheel torque over time; a negative one brakes.")
    speed: Points = setting([], "m/s", "Target speed over time, sent to `speed_pattern`.")
    cycle: Points = setting(
        [], "m/s", "Drive cycle for `speed_pattern`: a speed trace, usually a CSV file."
    )
    cycle_unit: Literal["", "m/s", "km/h", "mph"] = setting(
        "", "", "Unit of the cycle's speeds, if its file's header gives none."
    )
    cycle_grades: Points = setting(
        [], "1", "Road grade over time for the simulated car; a cycle's file sets it."
    )
    preview: float = setting(0.5, "s", "How far ahead the drive cycle is read.", ge=0, le=10)
    pedal: Points = setting(
        [], "1", "Pedal over time, for `speed_pattern`: accelerator up to 1, or brake down to -1."
    )
    emergency: Points = setting(
        [], "1", "Signal over time; above 0.5 it asks `speed_pattern` for an emergency stop."
    )
    acceleration_limit: Points = setting(
        [], "m/s^2", "Overrides the acceleration limit of `speed_pattern`, unless 0."
    )
    jerk_limit: Points = setting(
        [], "m/s^3", "Overrides the jerk limit of `speed_pattern`, unless 0."
    )
    jerk_rate_limit: Points = setting(
        [], "m/s^4", "Overrides the jerk-rate limit of `speed_pattern`, unless 0."
    )

    @classmethod
    def points_from(cls, path: Path, name: str, given: dict[str, object]) -> list[list[float]]:
        if name == "cycle_grades":
            return read_grades(path, required=True)
        if name != "cycle":
            return super().points_from(path, name, given)
        unit = str(given.get("cycle_unit") or "")
        points = read_points(
            path, SPEED_NAMES, "m/s", unit, ", or set driver.cycle_unit", graded=True
        )
        return [[time - points[0][0], speed] for time, speed in points]

    @model_validator(mode="before")
    @classmethod
    def _cycle_with_grades(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and isinstance(given.get("cycle"), str)):
            return given
        grades = read_grades(path_of(given["cycle"]))
        return given | {"cycle_grades": [[time - grades[0][0], grade] for time, grade in grades]}

    _speeds = field_validator("speed", "cycle")(within(0, 300))
    _pedal = field_validator("pedal", "cycle_grades")(within(-1, 1))
    _emergency = field_validator("emergency")(within(0, 1))
    _limits = field_validator("acceleration_limit", "jerk_limit", "jerk_rate_limit")(within(0, 100))

    @model_validator(mode="after")
    def _one_target(self) -> "DriverParameters":
        if self.speed and self.cycle:
            raise ValueError("give speed or cycle, and set the other to []")
        if self.lap.grip_share and (self.path.shape != "road" or self.hold_speed):
            raise ValueError(
                "lap.grip_share sets the speed along path.shape: road; "
                "for hold_speed or another path, set it to 0"
            )
        return self

    @property
    def reverses(self) -> bool:
        return any(in_reverse(False, speed) for _, speed in self.hold_speed)

    def beside(self, others: Mapping[str, Parameters]) -> Parameters:
        if self.lap.grip_share and "speed_pattern" in others:
            raise InputError("driver.lap works the pedals itself; set nodes.speed_pattern to null")
        if self.reverses and "speed_pattern" in others:
            logging.getLogger("vd").warning("speed_pattern has the pedals, and does not reverse")
        return self._at_the_speed_of(others)._on_the_road_of(others)

    def _at_the_speed_of(self, others: Mapping[str, Parameters]) -> "DriverParameters":
        if self.sine_limit.speed or not self.sine_limit.lateral_acceleration:
            return self
        speeds = (abs(getattr(other, "initial_speed", 0.0)) for other in others.values())
        limit = self.sine_limit.model_copy(update={"speed": max(speeds, default=0.0)})
        return self.model_copy(update={"sine_limit": limit})

    def _on_the_road_of(self, others: Mapping[str, Parameters]) -> "DriverParameters":
        roads = (getattr(other, "road", None) for other in others.values())
        road = next((each for each in roads if isinstance(each, Road)), None)
        if self.path.shape != "road" or road is None:
            return self
        own = self.road.model_dump(exclude_defaults=True)
        shown = {key: getattr(road, key) for key in KnownRoad.model_fields} | own
        return self.model_copy(update={"road": self.road.model_copy(update=shown)})

    def silent_outputs(self) -> set[str]:
        asks = {
            "request": self.speed or self.cycle or self.pedal or self.emergency,
            "differential": self.differential or self.differential_sine.amplitude,
            "status": self.lap.grip_share,
        }
        return {field for field, given in asks.items() if not given}

    def wanted_inputs(self) -> set[str]:
        uses = {
            "odom": self.path.shape != "none",
            "chassis": self.hold_speed or self.lap.grip_share,
        }
        return {field for field, used in uses.items() if used}

    def natural_duration(self) -> float | None:
        return self.cycle[-1][0] if self.cycle else None
