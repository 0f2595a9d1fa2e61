"""What is known of a run, simulated or real."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.car.plant_vehicle import KEY, resolved_vehicle
from vd_core.files.documents import VEHICLES, merge
from vd_core.vehicle import Vehicle, load_vehicle, vehicle_tree

FILE_KEY = "vehicle_file"


def file_name(source: Any) -> str:
    """Of the user's file that a vehicle is, or extends; empty for any other vehicle."""
    named = source.get("extends") if isinstance(source, dict) else source
    return PurePath(named).name if named and named not in VEHICLES.names() else ""


@dataclass
class TopicCount:
    type_name: str
    count: int = 0


@dataclass(frozen=True)
class Origin:
    """How a run was made. An empty text means that it was not recorded."""

    mode: str = ""  # direct, lockstep, realtime, car, replay or log
    version: str | None = None  # of vd; None for this very one
    settings: dict[str, Any] | None = None  # of a recording, which others may be laid over


@dataclass
class Run:
    """What is known of a run, simulated or real."""

    name: str
    signals: Signals
    settings: dict[str, Any] = field(default_factory=dict)  # the resolved scenario, if any
    failure: str = ""  # why it ended early
    notes: list[str] = field(default_factory=list)
    topics: dict[str, TopicCount] = field(default_factory=dict)  # of a bag, by their full names
    derived: set[str] = field(default_factory=set)  # signals worked out from others
    namespace: str | None = None  # that the names of the signals have been stripped of
    kept: dict[str, Any] = field(default_factory=dict, repr=False)  # what several metrics need
    restarts: list[float] = field(default_factory=list)  # first times after its clock began again
    own_settings: bool = False  # it was made from them, and is not merely judged by them
    origin: Origin = Origin()

    @cached_property
    def vehicle(self) -> Vehicle:
        """The car that made the run, which may not be the one that its controllers knew."""
        if "vehicle" not in self.settings:
            raise MissingSignalError("the vehicle is not known")
        if self.own_settings:
            return resolved_vehicle(self.settings["vehicle"], self.settings.get(KEY)).laden()
        return load_vehicle(
            merge(vehicle_tree(self.settings["vehicle"]), self.settings.get(KEY) or {})
        )

    def as_made(self) -> "Run":
        """With the settings that made it. A log has none, and keeps only the car it was given."""
        if self.origin.settings is None:
            return self
        car = {key: self.settings[key] for key in ("vehicle", FILE_KEY) if key in self.settings}
        return replace(self, settings=self.origin.settings or car)

    def truth_first(self) -> "Run":
        """Where an estimator owns the state topics, a simulation is still judged on the truth."""
        plants = [
            name for name in ("chassis", "wheel_slip") if f"{name}/state/chassis.vx" in self.signals
        ]
        if not plants:
            return self

        def new_name(name: str) -> str:
            if name.startswith(f"{plants[0]}/state/") and not (rig and "/steering." in name):
                return name.removeprefix(f"{plants[0]}/")
            estimated = f"{plants[0]}/{name}" in self.signals and not (rig and "/steering." in name)
            return name.replace("state/", "estimate/", 1) if estimated else name

        rig = "estimator/state/steering.hand_angle" in self.signals
        return replace(self, signals=self.signals.renamed(new_name))

    def for_drawing(self) -> "Run":
        return replace(self, signals=self.signals.for_drawing(), kept={})

    def node(self, name: str) -> dict[str, Any]:
        """The parameters that a node ran with."""
        if name not in self.settings.get("nodes", {}):
            raise MissingSignalError(f"the run has no {name}")
        return dict(self.settings["nodes"][name])

    def source(self, name: str) -> Signal:
        """A signal as the driver gave it, ahead of any controller in its chain."""
        return self.signals[f"driver/{name}" if f"driver/{name}" in self.signals else name]
