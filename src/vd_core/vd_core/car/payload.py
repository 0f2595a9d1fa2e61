"""A load in the car, and the keys of the laden car that follow from it."""

from typing import Any

from vd_core.car.axle import Axle
from vd_core.car.suspension import travel_under
from vd_core.numerics import GRAVITY
from vd_core.schema import Model, setting

SURFACES = ("front_rudder", "rear_rudder", "front_wing", "rear_wing")


class Payload(Model):
    """A point mass on the body. Its place is measured from the unladen centre of gravity."""

    mass: float = setting(0.0, "kg", "Added to the car's.", ge=0, le=1e5)
    x: float = setting(0.0, "m", "Ahead of it; negative behind.", ge=-20, le=20)
    y: float = setting(0.0, "m", "To its left.", ge=-3, le=3)
    z: float = setting(0.0, "m", "Above it.", ge=-3, le=5)


def with_payload(keys: dict[str, Any], axles: tuple[Axle, Axle]) -> dict[str, Any]:
    """All the keys of a car, changed so that they include its payload."""
    load, mass, height = Payload(**keys["payload"]), keys["mass"], keys["cg_height"]
    total, wheelbase = mass + load.mass, axles[0].distance + axles[1].distance
    ahead, left, up = (load.mass / total * place for place in (load.x, load.y, load.z))
    if not -axles[1].distance < ahead < axles[0].distance:
        raise ValueError(f"payload.x: {load.mass:g} kg at {load.x:g} m tips the car over an axle")
    if height + load.z <= 0:
        raise ValueError(f"payload.z: {load.z:g} m from the centre of gravity is below the road")
    paired = mass * load.mass / total  # two masses about their joint centre act as this one
    laden = keys | {
        "payload": None,
        "mass": total,
        "cg_height": height + up,
        "cg_offset": keys["cg_offset"] + left,
        "roll_inertia": keys["roll_inertia"] + paired * (load.y**2 + load.z**2),
        "pitch_inertia": keys["pitch_inertia"] + paired * (load.x**2 + load.z**2),
        "yaw_inertia": keys["yaw_inertia"] + paired * (load.x**2 + load.y**2),
        # The brakes stay as they were made.
        "front_brake_share": keys["front_brake_share"] or axles[1].distance / wheelbase,
    }
    for end, axle, other, sign in (("front", *axles, 1), ("rear", *axles[::-1], -1)):
        weight = load.mass * GRAVITY * (other.distance + sign * load.x) / (2 * wheelbase)
        sag = axle.sag + travel_under(axle, weight)
        if abs(sag) > 0.5:
            raise ValueError(
                f"payload: the {end} springs would give way by more than 0.5 m; check that "
                f"payload.mass is in kg, and {end}.spring in N/m"
            )
        laden[end] = keys[end] | {"distance": axle.distance - sign * ahead, "sag": sag}
    aero = keys["aero"]
    moved = {name: aero[name] | {"position": aero[name]["position"] - ahead} for name in SURFACES}
    laden["aero"] = aero | moved | {"side_force_position": aero["side_force_position"] - ahead}
    return laden
