"""Other people's topics and columns as the suite's signals: by default, or by a map file."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from vd_analysis.attitude import angles_of, quaternions_at
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_core.errors import InputError, suggest
from vd_core.files.documents import FORMAT, check_format
from vd_core.files.units import choices, factor_to
from vd_core.files.yaml_file import place_of, read_yaml
from vd_core.ros.messages import Column, layout
from vd_core.schema import Model, setting, validate
from vd_core.topics import TOPICS

CHASSIS = "state/chassis."
SMOOTHING = 0.2  # s over which a speed is differentiated
_FROM_ODOMETRY = {
    "vx": "twist.twist.linear.x",
    "vy": "twist.twist.linear.y",
    "yaw_rate": "twist.twist.angular.z",
}
_FROM_IMU = {
    "ax": "linear_acceleration.x",
    "ay": "linear_acceleration.y",
    "roll_rate": "angular_velocity.x",
    "pitch_rate": "angular_velocity.y",
    "yaw_rate": "angular_velocity.z",
}


class Source(Model):
    source: str = setting(..., "", "A CSV column, or a bag's `/topic.field`.")
    unit: str = setting("", "", "Where the header or the message does not give it.")
    sign: Literal[1, -1] = setting(1, "", "-1 where the source counts the other way.")
    scale: float = setting(1.0, "1", "A further factor.", gt=0)
    offset: float = setting(0.0, "SI", "Added last.")

    def convert(self, values: Any, factor: float) -> Any:
        return self.sign * self.scale * factor * values + self.offset


def _as_source(value: Any) -> Any:
    return {"source": value} if isinstance(value, str) else value


class SignalMap(Model):
    time: Annotated[Source | None, BeforeValidator(_as_source)] = setting(
        None, "", "A CSV's time column."
    )
    signals: dict[str, Annotated[Source, BeforeValidator(_as_source)]] = setting(
        {}, "", "For each of the suite's signals, its source's name or the keys below."
    )


def suite_columns() -> dict[str, Column]:
    return {f"{topic}.{c.name}": c for topic, kind in TOPICS.items() for c in layout(kind).columns}


def read_map(path: Path | None) -> SignalMap:
    if path is None:
        return SignalMap()
    tree = read_yaml(path)
    check_format(tree.pop("format", FORMAT), str(path))
    mapping, known = validate(SignalMap, tree, str(path)), suite_columns()
    if mapping.time and mapping.time.sign < 0:
        raise InputError(f"{path}: time.sign: time cannot run backwards")
    for name in tree.get("signals", {}):
        if name not in known:
            raise InputError(
                f"{place_of(name)}: the suite has no signal '{name}'; {suggest(name, known):.300}"
            )
    return mapping


def strip_namespace(run: Run, wanted: str | None) -> None:
    """Give the suite's topics their relative names. Topics outside the namespace keep theirs."""
    found = {
        name.removesuffix(f"/{topic}")
        for name, about in run.topics.items()
        for topic, kind in TOPICS.items()
        if name.endswith(f"/{topic}") and about.type_name == kind
    }
    cars = sorted(
        name for name in found if not any(name.startswith(f"{other}/") for other in found)
    )
    if wanted is not None:
        cars = [f"/{wanted.strip('/')}".rstrip("/")]
        if not any(name.startswith(f"{cars[0]}/") for name in run.topics):
            raise InputError(
                f"{run.name}: nothing is in the namespace {cars[0]}; {suggest(cars[0], found)}"
            )
    if len(cars) > 1:
        raise InputError(
            f"{run.name}: it holds several cars; choose --namespace from {', '.join(cars)}"
        )
    if cars:
        run.signals = run.signals.renamed(lambda name: name.removeprefix(f"{cars[0]}/"))
        run.namespace = cars[0]


def _own_name(run: Run, name: str) -> str:
    return name if run.namespace is None else name.removeprefix(f"{run.namespace}/")


def apply_map(run: Run, mapping: SignalMap) -> None:
    known = suite_columns() if mapping.signals else {}
    for name, entry in mapping.signals.items():
        source, si = _own_name(run, entry.source), known[name].unit
        if source not in run.signals:
            raise InputError(
                f"map: {name}: the bag has no '{source}'; {suggest(source, run.signals):.300}"
            )
        if (factor := factor_to(si, entry.unit or run.signals.unit(source))) is None:
            raise InputError(f"map: {name}: give the unit of '{source}', one of {choices(si)}")
        if (own := run.signals.unit(source)) and factor_to(si, own) != factor:
            raise InputError(f"map: {name}: '{source}' is in {own}, not {entry.unit}")
        with suppress(MissingSignalError):
            signal = run.signals[source]
            run.signals.put(name, si, Signal(signal.time, entry.convert(signal.value, factor)))


def _busiest(run: Run, type_name: str) -> str | None:
    topics = [
        name for name, about in run.topics.items() if about.type_name == type_name and about.count
    ]
    inside = [name for name in topics if _own_name(run, name) != name] or topics
    if len(inside) > 1:
        run.notes.append(
            f"Of {', '.join(inside)}, the one with most messages is used; a map can choose."
        )
    return _own_name(run, max(inside, key=lambda name: run.topics[name].count)) if inside else None


def _fill(signals: Signals, name: str, source: str) -> None:
    if name not in signals:
        with suppress(MissingSignalError):
            signal = signals[source]
            signals.put(name, signals.unit(source), signal)


def _fill_attitude(signals: Signals, orientation: str) -> None:
    if CHASSIS + "roll" in signals and CHASSIS + "pitch" in signals:
        return
    time = signals[f"{orientation}.x"].time
    quaternions = quaternions_at(signals, orientation, time)
    if (given := quaternions.any(axis=1)).any():
        angles = angles_of(quaternions[given])
        for index, name in enumerate(("roll", "pitch")):
            if CHASSIS + name not in signals:
                signals.put(CHASSIS + name, "rad", Signal(time[given], angles[:, index]))


def apply_standard_messages(run: Run) -> None:
    """Fill the chassis signals that are missing from an Imu, and then from an Odometry."""
    signals = run.signals
    if all(CHASSIS + name in signals for name in ("vx", "yaw_rate", "ay")):
        return
    for kind, fields, orientation in (
        ("sensor_msgs/msg/Imu", _FROM_IMU, "orientation"),
        ("nav_msgs/msg/Odometry", _FROM_ODOMETRY, "pose.pose.orientation"),
    ):
        if topic := _busiest(run, kind):
            run.notes.append(
                f"Chassis signals are taken from {topic}, whose axes should be the car's."
            )
            for name, source in fields.items():
                _fill(signals, CHASSIS + name, f"{topic}.{source}")
            for axis in "xyz":
                _fill(
                    signals, f"odom.pose.pose.position.{axis}", f"{topic}.pose.pose.position.{axis}"
                )
            with suppress(MissingSignalError):
                _fill_attitude(signals, f"{topic}.{orientation}")


def derive_missing(run: Run) -> None:
    """Side slip and accelerations follow from the speeds and the yaw rate."""
    signals = run.signals
    if CHASSIS + "vx" not in signals or all(
        CHASSIS + n in signals for n in ("side_slip", "ax", "ay")
    ):
        return
    with suppress(MissingSignalError):
        vx = signals[CHASSIS + "vx"]
        vy, yaw_rate = (
            Signal(
                vx.time,
                signals[CHASSIS + name].at(vx.time) if CHASSIS + name in signals else 0 * vx.time,
            )
            for name in ("vy", "yaw_rate")
        )
        derived = {"ax": ("m/s^2", vx.rate(SMOOTHING).value - vy.value * yaw_rate.value)}
        if CHASSIS + "yaw_rate" in signals:
            derived["ay"] = "m/s^2", vy.rate(SMOOTHING).value + vx.value * yaw_rate.value
        if vy.value.any():
            derived["side_slip"] = "rad", np.arctan2(vy.value, np.maximum(np.abs(vx.value), 1.0))
        if missing := [name for name in derived if CHASSIS + name not in signals]:
            run.notes.append(f"Derived from the speeds and the yaw rate: {', '.join(missing)}.")
        for name in missing:
            run.derived.add(CHASSIS + name)
            signals.put(CHASSIS + name, derived[name][0], Signal(vx.time, derived[name][1]))
