"""How the simulated car differs from the one that the controllers are told of."""

import logging
import pickle
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any

from vd_core.car.driveline import brake_share
from vd_core.errors import InputError
from vd_core.files.documents import merge
from vd_core.files.quantities import read_quantity
from vd_core.files.yaml_file import place_of
from vd_core.schema import declared_at, validate
from vd_core.vehicle import Vehicle, axle_of, vehicle_layers, vehicle_tree

KEY = "plant_vehicle"
_OF_A_WHOLE_CAR = {"mass", "roll_inertia", "pitch_inertia", "front", "rear", "steering", "aero"}
NO_EFFECT = "has no effect, since it follows from a .tir file or a curve"


def is_whole(changes: Any) -> bool:
    return isinstance(changes, dict) and changes.keys() >= _OF_A_WHOLE_CAR


def read_changes(source: Any) -> dict[str, Any]:
    """From keys, a name or a file. A whole vehicle gives every key, so that no other shows."""
    changes: dict[str, Any] = reduce(merge, (layer for _, layer in vehicle_layers(source)))
    if not is_whole(changes):
        return changes
    place = source if isinstance(source, str) else ""
    return validate(Vehicle, vehicle_tree(source), place, KEY).model_dump(mode="json")


@lru_cache(maxsize=16)
def _described_by(keys: bytes) -> Vehicle:
    described, changes = pickle.loads(keys)
    tree = merge(vehicle_tree(described), changes or {})
    return validate(Vehicle, tree, "", KEY if changes else "vehicle")


def resolved_vehicle(keys: dict[str, Any], changes: dict[str, Any] | None = None) -> Vehicle:
    """From keys that name no file, without its payload. A run asks for it again and again."""
    return _described_by(pickle.dumps([keys, changes or None]))


def _number(value: Any, name: str) -> Any:
    """A valid value of a vehicle's key, without its unit."""
    found = declared_at(Vehicle, name.split(".")[1:])
    return read_quantity(value, found.unit) if found and isinstance(value, str) else value


def _unheeded(changes: Any, keys: Any, name: str) -> Iterator[tuple[str, str]]:
    """The place and name of each number among the changes that the vehicle's keys do not hold."""
    for key, value in (
        changes.items() if isinstance(changes, dict) and isinstance(keys, dict) else ()
    ):
        held = keys.get(key)
        if type(held) is float and _number(value, f"{name}.{key}") not in (None, held):
            yield place_of(key), f"{name}.{key}"
        yield from _unheeded(value, keys.get(key), f"{name}.{key}")


def warn_of_unheeded(changes: dict[str, Any], car: Vehicle, name: str) -> None:
    """Of the changes that led to this car."""
    for _, key in _unheeded(changes, car.on_its_tyres().model_dump(), name):
        logging.getLogger("vd").warning("%s %s", key, NO_EFFECT)


def _as_resolved(changes: Any, keys: Any) -> Any:
    """The same changes, with each file's content in place of its name."""
    if not (isinstance(changes, dict) and isinstance(keys, dict)):
        return None if changes is None else keys
    names = [*changes, *["remarks"] * isinstance(changes.get("tir"), str)]
    return {str(key): _as_resolved(changes.get(key, ()), keys[key]) for key in names}


def _with_its_own_brakes(described: Vehicle, simulated: Vehicle) -> Vehicle:
    """Commands come in the described balance, so another is a gain on each axle's brakes."""
    if simulated.front_brake_share in (0, described.front_brake_share):
        return simulated
    axles = {}
    for end, wheel in (("front", 0), ("rear", 2)):
        axle, told = axle_of(simulated, wheel), brake_share(described, wheel)
        gain = brake_share(simulated, wheel) / told if told else 1.0
        axles[end] = axle.model_copy(update={"brake_gain": min(axle.brake_gain * gain, 100.0)})
    return simulated.model_copy(update=axles)


def changed(car: Vehicle, changes: dict[str, Any], source: str) -> tuple[Vehicle, dict[str, Any]]:
    """The simulated car with its payload, and the changes in a form that needs no other file."""
    simulated = validate(Vehicle, merge(car.model_dump(mode="json"), changes), source, KEY)
    keys = simulated.model_dump(mode="json")
    for place, name in (
        () if is_whole(changes) else _unheeded(changes, simulated.on_its_tyres().model_dump(), KEY)
    ):
        raise InputError(f"{place or source}: {name}: {NO_EFFECT}; change that, or the tyre's grip")
    if not is_whole(changes) and simulated.regeneration != car.regeneration:
        raise InputError(
            f"{KEY}.regeneration: is a setting of the controllers; limit the simulated car with "
            "battery.regeneration_power or a motor's low"
        )
    return _with_its_own_brakes(car.laden(), simulated).laden(), _as_resolved(changes, keys)
