"""The car's motion from ROS's own messages, in a bag that lacks the suite's topics."""

from collections.abc import Collection
from contextlib import suppress

from vd_analysis.attitude import angles_of, quaternions_at
from vd_analysis.logs.map_file import CHASSIS, LATITUDE, LONGITUDE, PLACE, Source, signal_units
from vd_analysis.logs.mapping import own_name, take
from vd_analysis.logs.reading import Origin
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals

ORIENTATION = "odom.pose.pose.orientation"


def _twist(field: str) -> dict[str, str]:
    parts = {"vx": "linear.x", "vy": "linear.y", "yaw_rate": "angular.z"}
    return {CHASSIS + name: f"{field}.{part}" for name, part in parts.items()}


def _pose(field: str) -> dict[str, str]:
    place = {PLACE + axis: f"{field}.position.{axis}" for axis in "xyz"}
    return place | {f"{ORIENTATION}.{axis}": f"{field}.orientation.{axis}" for axis in "xyzw"}


_IMU = {f"{CHASSIS}a{axis}": f"linear_acceleration.{axis}" for axis in "xyz"} | {
    f"{CHASSIS}{turn}_rate": f"angular_velocity.{axis}"
    for turn, axis in zip(("roll", "pitch", "yaw"), "xyz", strict=True)
}
# In the order in which they are believed: each type's fields, and its orientation.
_TYPES = {
    "sensor_msgs/msg/Imu": (_IMU, "orientation"),
    "nav_msgs/msg/Odometry": (_twist("twist.twist") | _pose("pose.pose"), "pose.pose.orientation"),
    "geometry_msgs/msg/TwistWithCovarianceStamped": (_twist("twist.twist"), ""),
    "geometry_msgs/msg/TwistStamped": (_twist("twist"), ""),
    "sensor_msgs/msg/NavSatFix": ({LATITUDE: "latitude", LONGITUDE: "longitude"}, ""),
}
_ASKED = ("cmd", "command", "target", "desired", "request", "setpoint", "goal")


def _busiest(run: Run, type_name: str) -> tuple[str, str]:
    """The topic to use, and a note if there is a choice."""
    topics = [
        name
        for name, about in run.topics.items()
        if about.type_name == type_name and about.count and not any(w in name for w in _ASKED)
    ]
    if not (inside := [name for name in topics if own_name(run, name) != name] or topics):
        return "", ""
    note = f"Of {', '.join(inside)}, the one with most messages is used; a map can choose."
    best = max(inside, key=lambda name: run.topics[name].count)
    return best, note * (len(inside) > 1)


def _is_silent(signals: Signals, source: str) -> bool:
    """A driver fills a part that its sensor lacks with zeros."""
    fields = [f"{source.rpartition('.')[0]}.{axis}" for axis in "xyz"]
    return not any(field in signals and signals.peak(field) for field in fields)


def _attitude(run: Run, orientation: str, wanted: list[str]) -> dict[str, Origin]:
    time = run.signals[f"{orientation}.x"].time
    quaternions = quaternions_at(run.signals, orientation, time)
    if not (given := quaternions.any(axis=1)).any():
        return {}
    angles = angles_of(quaternions[given])
    for name in wanted:
        run.signals.put(name, "rad", Signal(time[given], angles[:, int(name.endswith("pitch"))]))
    return {name: Origin("", Source(source=orientation), "rad") for name in wanted}


def apply_standard_messages(run: Run, mapped: Collection[str] = ()) -> dict[str, Origin]:
    """Fill the signals that are missing, apart from those that a map has settled."""
    signals, units = run.signals, signal_units()
    origins: dict[str, Origin] = {}
    if all(CHASSIS + n in signals and CHASSIS + n not in mapped for n in ("vx", "yaw_rate", "ay")):
        return origins
    silent: set[str] = set()

    def is_wanted(name: str) -> bool:
        return name not in mapped and (name not in signals or name in silent)

    for kind, (fields, orientation) in _TYPES.items():
        whole, choice = _busiest(run, kind)
        topic = own_name(run, whole)
        taken = {}
        for name, field in fields.items() if topic else ():
            source = f"{topic}.{field}"
            if not is_wanted(name) or source not in signals:
                continue
            if name == CHASSIS + "vy" and not (CHASSIS + "vx" in taken or CHASSIS + "vx" in mapped):
                continue
            unit = "" if signals.unit(source) or "NavSat" in kind else units[name]
            entry = Source(source=source, unit=unit)
            if origin := take(run, name, units[name], entry, signals):
                taken[name] = origin
                quiet = name.startswith(CHASSIS) and _is_silent(signals, source)
                (silent.add if quiet else silent.discard)(name)
        wanted = list(filter(is_wanted, (CHASSIS + "roll", CHASSIS + "pitch")))
        with suppress(MissingSignalError):
            taken |= (
                _attitude(run, f"{topic}.{orientation}", wanted) if orientation and wanted else {}
            )
        if taken:
            axes = ", whose axes should be the car's" * ("NavSat" not in kind)
            run.notes += [*filter(None, [choice]), f"The car's motion is taken from {whole}{axes}."]
        origins |= taken
    return origins
