"""What made a run, as metrics.json has it: the car, its controllers, their states and the mode."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from vd_analysis.run import FILE_KEY, Run
from vd_analysis.signals import MissingSignalError
from vd_core.car.driveline import drive_share
from vd_core.car.plant_vehicle import KEY
from vd_core.files.documents import VEHICLES, merge
from vd_core.files.yaml_file import read_yaml
from vd_core.schema import validate
from vd_core.vehicle import Vehicle, load_vehicle, vehicle_tree
from vd_core.version import version

Tree = dict[str, Any]
DRIVEN = {(True, True): "all", (True, False): "front", (False, True): "rear"}
NOT_CONTROLLERS = (
    *("driver", "steering_robot", "teleop"),
    *("chassis", "wheel_slip", "steering_rig", "sensors", "estimator"),
)
LIMITER_LAWS = {
    "smooth": "smooth slip control",
    "limit": "Inoue's slip limit",
    "peak_seeking": "seeks the peak of friction",
}
DESIGNS = {"refined": "Mori's LQ design, refined, on ", "paper": "Mori's LQ design on "}
AFS_SOURCES = {
    "pattern": "steers a test pattern",
    "topic": "adds the angle that it is sent",
    "yaw_rate": "yaw-rate feedback",
    "d_star": "feedback of yaw rate and lateral acceleration",
    "ratio": "varies the steering ratio",
    "allocation": "steers for the chassis controller",
}
AFS_MODES = {
    "angle_only": "no control of the hand torque",
    "variable_assist": "hand torque by variable assist",
    "reference_model": "hand torque by a reference model",
    "hybrid": "hand torque by the hybrid law",
    "two_dof": "hand torque by the two-degree-of-freedom law",
}


def flat(tree: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value under its dotted key."""
    if isinstance(tree, dict):
        for key, value in tree.items():
            yield from flat(value, f"{prefix}.{key}".lstrip("."))
    else:
        yield prefix, tree


def _all_keys(source: Any) -> Tree:
    return dict(flat(validate(Vehicle, vehicle_tree(source), "vehicle").model_dump(mode="json")))


_built_in = cache(_all_keys)


@cache
def _names() -> dict[str, str]:
    """The built-in cars by their descriptions, since a resolved scenario holds no name."""
    return {read_yaml(VEHICLES.find(name))["description"]: name for name in VEHICLES.names()}


def _changed(before: Tree, after: Tree) -> Tree:
    return {k: v for k, v in after.items() if v != before.get(k) and k != "description"}


def vehicle_facts(settings: Tree) -> Tree | None:
    """`changed` is known only against a built-in car."""
    if "vehicle" not in settings:
        return None
    car = load_vehicle(settings["vehicle"])
    name = str(settings.get(FILE_KEY) or _names().get(car.description, ""))
    keys = _all_keys(settings["vehicle"])
    simulated = settings.get(KEY) and merge(vehicle_tree(settings["vehicle"]), settings[KEY])
    return {
        "name": name or None,
        "description": car.description,
        "mass": car.mass,
        "wheelbase": car.wheelbase,
        "driven_wheels": DRIVEN.get((drive_share(car, 0) > 0, drive_share(car, 2) > 0)),
        "changed": _changed(_built_in(name), keys) if name in VEHICLES.names() else {},
        "simulated_differs": _changed(keys, _all_keys(simulated)) if simulated else {},
    }


def _chassis_levers(keys: Tree, run: Run) -> str:
    """Those that the mode allows and the car has."""
    levers = ["wheel torques"]
    with suppress(MissingSignalError):
        car, aero = run.vehicle, keys.get("mode", "xyza") == "xyza"
        fitted = {
            "rear steer": car.rear_steer.high,
            "suspension": car.suspension.high,
            "rudders": aero and (car.aero.front_rudder.area or car.aero.rear_rudder.area),
            "wings": aero and (car.aero.front_wing.area or car.aero.rear_wing.area),
        }
        levers += [name for name, there in fitted.items() if there]
    return DESIGNS.get(keys.get("design", ""), "") + ", ".join(levers)


def _controller(kind: str, keys: Tree, run: Run) -> tuple[str, str] | None:
    """Its plain name and its mode in words; None if it is switched off."""
    mode: str = keys.get("mode", "")
    if kind == "chassis_lq":
        return None if mode == "passive" else ("Stability control", _chassis_levers(keys, run))
    if kind == "traction_limiter":
        name = "Traction limiter" + ", with anti-lock" * keys.get("braking", True)
        return (name, LIMITER_LAWS.get(mode, mode)) if keys.get("enabled", True) else None
    if kind == "speed_pattern":
        return "Speed pattern", "plain ramps" if keys.get("shape") == "ramp" else "jerk-limited"
    source, leader = keys.get("source", ""), run.settings["nodes"].get("chassis_lq") or {}
    unasked = leader.get("mode") == "passive" or not run.vehicle.steering.active
    if source == "none" or (source == "allocation" and unasked):
        return None
    how = f"{AFS_SOURCES.get(source, source)}; {AFS_MODES.get(mode, mode)}"
    return "Active front steering", how


def _controllers(run: Run) -> Iterator[Tree]:
    for node, keys in run.settings["nodes"].items():
        package, _, kind = str((keys or {}).get("block") or f"vd_control.{node}").partition(".")
        if keys is None or node in NOT_CONTROLLERS or package in ("vd_plant", "vd_hardware"):
            continue
        if package != "vd_control":
            yield {"node": node, "name": node, "mode": f"your own block, {keys['block']}"}
        elif kind not in NOT_CONTROLLERS and (found := _controller(kind, keys, run)):
            yield {"node": node, "name": found[0], "mode": found[1]}


def _sensor_delay(sensors: Tree) -> float | None:
    """The longest among the simulated motion sensors, in seconds."""
    if not sensors or sensors.get("external"):
        return None
    parts = (sensors.get(name) or {} for name in ("accelerometer", "gyro", "wheel_speed"))
    return float(max(part.get("delay", 0.0) for part in parts))


def about(run: Run) -> Tree:
    """None stands for what is not known."""
    changed, run = run.settings.get("changed") or {}, run.as_made()
    nodes = {n: keys for n, keys in run.settings.get("nodes", {}).items() if keys is not None}
    external = [name for name, keys in nodes.items() if keys.get("external")]
    measured = run.origin.mode == "log" or {"chassis", "wheel_slip"} & set(external)
    plain = "measured" if measured else "true" if nodes else None
    return {
        "changed": (run.settings.get("changed") or {}) | changed,
        "vehicle": vehicle_facts(run.settings),
        "controllers": list(_controllers(run)) if nodes else None,
        "tuning": dict(flat(run.settings.get("tuning") or {})),
        "states": "estimated" if "estimator" in nodes else plain,
        "sensor_delay": _sensor_delay(nodes.get("sensors", {})),
        "mode": run.origin.mode or None,
        "external": external,
        "version": version() if run.origin.version is None else run.origin.version or None,
    }
