"""The suspension, tyres, brakes and steering that suit a body."""

from math import pi, radians, sqrt

from vd_core.car.steering import Rig
from vd_core.numerics import GRAVITY
from vd_studies.new_vehicle.body import ENDS, Body, by_mass
from vd_studies.new_vehicle.draft import Draft, Fact, estimate

DAMPING = 0.35
HEAVY = 3500  # kg
UNSPRUNG = 0.11  # of the car's mass
ROLL_CENTRES = {"front": 0.13, "rear": 0.22}  # of the centre of gravity's height


def _corner(body: Body, end: str) -> float:
    return body.mass * body.shares[end] / 2


def _add_springs(draft: Draft, body: Body, end: str) -> float:
    """Gives their roll stiffness."""
    unsprung = min(UNSPRUNG * body.mass / 4, 0.25 * _corner(body, end))
    draft.guess(f"{end}.unsprung_mass", unsprung, f"{UNSPRUNG:.0%} of the mass, on four corners")
    inertia = 0.35 * unsprung * body.radii[end] ** 2
    draft.guess(f"{end}.wheel_inertia", inertia, "0.35 x unsprung mass x radius^2")
    ride = (2.2 if body.is_racer else 1.4) * max(sqrt(2.6 / body.wheelbase), 1)
    ride *= 1.1 if end == "rear" else 1
    sprung = _corner(body, end) - unsprung
    spring = draft.guess(
        f"{end}.spring", sprung * (2 * pi * ride) ** 2, f"{ride:.2g} Hz on a rigid tyre"
    )
    draft.guess(
        f"{end}.damper", 2 * DAMPING * sqrt(spring * sprung), f"a damping ratio of {DAMPING}"
    )
    share = ROLL_CENTRES[end]
    draft.guess(f"{end}.roll_centre", share * body.height, f"{share} of cg_height")
    return spring * body.tracks[end] ** 2 / 2


def _add_bars(draft: Draft, body: Body, springs: dict[str, float]) -> None:
    """The front takes more of the roll than of the weight, so that it slides first."""
    gradient, front = 1.2 if body.is_racer else 3.5, min(body.shares["front"] + 0.1, 0.75)
    whole = 0.8 * body.mass * GRAVITY * body.height / radians(gradient)
    whole = max(whole, springs["rear"] / (1 - front))
    for end, share in (("front", front), ("rear", 1 - front)):
        if (bar := share * whole - springs[end]) > 0.1 * springs[end]:
            rule = f"{share:.0%} of a roll stiffness for at most {gradient} deg/g on rigid tyres"
            draft.guess(f"{end}.anti_roll_bar", bar, rule)


def _friction(draft: Draft, body: Body) -> Fact:
    usual = estimate(by_mass(body.mass, {2000: 1.05, 7500: 0.8}), "a road tyre for this mass")
    if body.is_racer:
        usual = estimate(1.4, "a racing tyre, as the car is taken for a racing car")
    if (most := 0.78 * body.track / (2 * body.height)) < usual.value:
        noticeable = most < 0.9 * usual.value
        usual = estimate(most, "low enough to slide before it tips; a real one may tip")
        if noticeable and "friction" not in draft.given:
            draft.readings.append(
                f"With its centre of gravity {body.height:.2f} m up, this vehicle could tip, which "
                f"the model cannot. Its tyres get a friction of only {most:.2f}, so that it slides "
                "first. Check that height, or give --friction."
            )
    return draft.fact("friction", "1", "1", usual, 2.8)


def _add_tyre(draft: Draft, body: Body, end: str, friction: Fact) -> None:
    key, load = f"{end}.tyre", _corner(body, end) * GRAVITY
    slope = 26 if body.is_racer else by_mass(body.mass, {2000: 16, 7500: 11})
    slope *= 1.3 if end == "rear" else 1
    draft.guess(f"{key}.stiffness", slope * load, f"{slope:.3g} x its load, for each radian")
    draft.guess(f"{key}.nominal_load", load, "its load at rest")
    peak = draft.put(f"{key}.static_friction", friction)
    draft.guess(f"{key}.sliding_friction", 0.8 * peak, "0.8 of the peak")
    draft.guess(f"{key}.friction_sensitivity", 0.1, "usual")
    radius, sinking = body.radii[end], 0.03 if body.is_racer else 0.05
    draft.guess(
        f"{key}.vertical_stiffness",
        load / (sinking * radius),
        f"it gives by {sinking:.0%} of its radius",
    )
    draft.guess(f"{key}.relaxation_length", 1.3 * radius, "1.3 x radius")
    draft.guess(f"{key}.pneumatic_trail", 0.09 * radius, "0.09 x radius")


def _add_brakes(draft: Draft, body: Body, friction: float) -> None:
    front = min(body.shares["front"] + friction * body.height / body.wheelbase, 0.9)
    draft.guess("front_brake_share", front, "the front's share of the load in a hard stop")
    for end, share in (("front", front), ("rear", 1.1 - front)):
        torque = 0.75 * share * friction * body.mass * GRAVITY * body.radii[end]
        draft.guess(f"{end}.brake.high", torque, "half as much again as locks the wheel")
        draft.guess(f"{end}.brake.lag", 0.04, "hydraulic")
        draft.guess(f"{end}.brake.rate", 8 * torque, "full torque in 1/8 s")


def _add_steering(draft: Draft, body: Body) -> None:
    usual = estimate(
        by_mass(body.mass, {350: 6, 900: 15, 2000: 16, 7500: 20}), "usual for this mass"
    )
    draft.put(
        "steering.ratio",
        draft.fact(
            "steering_ratio",
            "1",
            "1",
            usual,
            8,
            draft.given.get("steering_ratio", "").removesuffix(":1"),
        ),
    )
    draft.guess("steering.ackermann", 0.7, "usual")
    draft.guess("steering.caster_trail", 0.06 * body.radii["front"], "0.06 x radius")
    if body.mass > HEAVY:  # the defaults are a car's, and cannot turn such wheels
        for key in ("main_torque", "ring_torque"):
            scaled = Rig.model_fields[key].default * body.mass / 1500
            draft.guess(f"steering.rig.{key}", scaled, "a car's power steering, scaled by mass")
    if not body.is_racer:
        give = radians(0.7) / (2 * _corner(body, "front") * GRAVITY)
        draft.guess("front.compliance_steer", give, "0.7 deg/g of understeer")


def add_chassis(draft: Draft, body: Body) -> None:
    draft.guess(
        "rolling_resistance",
        by_mass(body.mass, {350: 0.018, 900: 0.011, 20_000: 0.007}),
        "usual for this mass",
    )
    _add_bars(draft, body, {end: _add_springs(draft, body, end) for end in ENDS})
    friction = _friction(draft, body)
    for end in ENDS:
        _add_tyre(draft, body, end, friction)
    _add_brakes(draft, body, friction.value)
    _add_steering(draft, body)
