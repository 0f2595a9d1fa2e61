"""The size of a new vehicle, from what is given and from what is usual for its mass."""

import re
from dataclasses import dataclass
from itertools import product
from math import log

import numpy as np

from vd_core.errors import InputError
from vd_studies.new_vehicle.draft import Draft, Fact, estimate, meanings, reading
from vd_studies.new_vehicle.notation import Layout, read_split, tyre_diameter

ENDS = ("front", "rear")
LENGTHS = "m mm cm in"
DENSITY, DENSITIES = 75, (6, 1500)  # mass over the wheelbase cubed, in kg/m^3
FORMULA_DENSITY, HEAVIEST_FORMULA = 32, 950  # kg/m^3, and kg
ROLLING = 0.97  # a tyre's rolling radius over its unloaded one


@dataclass(frozen=True)
class Body:
    mass: float
    wheelbase: float
    height: float  # of the centre of gravity
    shares: dict[str, float]  # of the weight
    tracks: dict[str, float]
    radii: dict[str, float]
    area: float

    @property
    def track(self) -> float:
        return sum(self.tracks.values()) / 2

    @property
    def is_racer(self) -> bool:
        return self.height < 0.26 * self.track


def by_mass(mass: float, values: dict[float, float]) -> float:
    """Between the values of vehicles of these masses."""
    return float(np.interp(log(mass), np.log(list(values)), list(values.values())))


def _mass_and_wheelbase(draft: Draft) -> tuple[Fact, Fact]:
    """Each tells the other's unit."""
    with reading("mass"):
        masses = meanings(draft.given["mass"], "kg", "kg t")
    with reading("wheelbase"):
        lengths = meanings(draft.given["wheelbase"], "m", LENGTHS)
    fitting = {
        (heavy, long): abs(log(density / DENSITY)) + (heavy == "t")
        for heavy, long in product(masses, lengths)
        if 0.05 <= lengths[long] <= 12
        and masses[heavy] <= 1e5
        and DENSITIES[0] <= (density := masses[heavy] / lengths[long] ** 3) <= DENSITIES[1]
    }
    if not fitting:
        raise InputError(
            f"--mass {draft.given['mass']} and --wheelbase {draft.given['wheelbase']} fit no "
            "vehicle together; check them, and give their units, as in 1350kg and 2630mm"
        )
    heavy, long = min(fitting, key=fitting.__getitem__)
    mass = draft.chosen("mass", heavy, masses[heavy], "kg")
    return mass, draft.chosen("wheelbase", long, lengths[long], "m")


def _tracks(draft: Draft, mass: float, wheelbase: float) -> dict[str, Fact]:
    most = wheelbase * by_mass(mass, {20: 0.75, 100: 1.0})
    usual = max(min(1.2 * (mass / 250) ** 0.145, most, 2.05), wheelbase / 4)
    guess = estimate(usual, "usual for this mass and wheelbase")
    if "width" in draft.given:
        width = draft.fact("width", "m", LENGTHS, estimate(usual / 0.86, ""), 2)
        guess = estimate(0.86 * width.value, "0.86 of the width")
    both = draft.given.get("track", "").split("/", 1)
    if len(both) == 2 and (unit := re.sub(r"^[\d\s.,]*", "", both[1])):  # as in 1540/1510 mm
        both[0] += unit * both[0].strip()[-1:].isdigit()
    tracks = {}
    for end, other, text in (("front", "rear", both[0]), ("rear", "front", both[-1])):
        names = [n for n in (f"{end}_track", "track", f"{other}_track") if n in draft.given]
        name = next(iter(names), "track")
        tracks[end] = draft.fact(name, "m", LENGTHS, guess, 2, text * (name == "track"))
    return tracks


def _radius(draft: Draft, name: str, guess: Fact) -> Fact:
    if name not in draft.given:
        return guess
    with reading(name):
        radius = ROLLING * tyre_diameter(draft.given[name]) / 2
        if not 0.55 < radius / guess.value < 1.8:
            raise ValueError(f"a radius of {radius:.3g} m does not fit this mass and wheelbase")
    return Fact(round(radius, 4), f"{draft.origin(name)}; {ROLLING} of its unloaded radius")


def _front_share(draft: Draft, layout: Layout) -> Fact:
    if "weight_split" not in draft.given:
        return estimate(layout.front_weight, "usual for the layout")
    with reading("weight_split"):
        return Fact(read_split(draft.given["weight_split"]), draft.origin("weight_split"))


def _heights(draft: Draft, mass: float, wheelbase: float, track: float) -> tuple[Fact, Fact]:
    """Of the roof and of the centre of gravity."""
    share = by_mass(mass, {350: 0.24, 900: 0.35, 1600: 0.35, 2500: 0.42, 7500: 0.52, 20_000: 0.6})
    low = estimate(share * track, f"{share:.2f} of the track, as is usual for this mass")
    if 350 < mass < HEAVIEST_FORMULA and mass / wheelbase**3 < FORMULA_DENSITY:
        low = estimate(
            0.2 * track, "0.2 of the track, as in a formula car, which is as light and long"
        )
    roof = draft.fact("height", "m", LENGTHS, estimate(low.value / 0.38, ""), 3)
    if "height" in draft.given:
        low = estimate(0.38 * roof.value, f"0.38 of the height ({roof.origin})")
    return roof, draft.fact("cg_height", "m", LENGTHS, low, 3)


def add_body(draft: Draft, layout: Layout) -> Body:
    heavy, long = _mass_and_wheelbase(draft)
    mass, wheelbase = draft.put("mass", heavy), long.value
    tracks, split = _tracks(draft, mass, wheelbase), _front_share(draft, layout)
    track, front = sum(each.value for each in tracks.values()) / 2, split.value
    roof, low = _heights(draft, mass, wheelbase, track)
    height = draft.put("cg_height", low)
    draft.guess("roll_inertia", mass * (0.36 * track) ** 2, "mass x (0.36 track)^2")
    yaw = 0.97 * mass * front * (1 - front) * wheelbase**2
    draft.guess("pitch_inertia", 0.87 * yaw, "0.87 of the yaw inertia")
    draft.guess("yaw_inertia", yaw, "0.97 x mass x the two axles' distances")
    usual = max(min(0.22 * (mass / 250) ** 0.21, 0.135 * wheelbase, 0.52), 0.055 * wheelbase)
    radius = _radius(draft, "tyre", estimate(usual, "usual for this mass and wheelbase"))
    radii = dict.fromkeys(ENDS, draft.put("wheel_radius", radius))
    wide = estimate(1.16 * max(each.value for each in tracks.values()), "1.16 x track")
    width = draft.put("width", draft.fact("width", "m", LENGTHS, wide, 1.5))
    shares = {"front": front, "rear": 1 - front}
    for end in ENDS:
        rule = f"{long.origin}; {shares[end]:.1%} of the weight ({split.origin})"
        draft.put(f"{end}.distance", Fact((1 - shares[end]) * wheelbase, rule))
        draft.put(f"{end}.track", tracks[end])
    if "rear_tyre" in draft.given:
        radii["rear"] = draft.put("rear.wheel_radius", _radius(draft, "rear_tyre", radius))
    rule = "0.84 x width x height" + ", for a height of cg_height / 0.38" * (
        "height" not in draft.given
    )
    area = draft.guess("aero.frontal_area", 0.84 * width * roof.value, rule)
    return Body(
        mass, wheelbase, height, shares, {e: t.value for e, t in tracks.items()}, radii, area
    )
