"""A vehicle's data sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import degrees, inf, pi, sqrt
from pathlib import Path
from typing import NamedTuple

import numpy as np

import vd_studies.data_sheet.statics as statics
from vd_core.car.plausibility import scenario_notes
from vd_core.errors import InputError
from vd_core.numerics import GRAVITY
from vd_core.vehicle import Vehicle, axle_of
from vd_runner.overrides import overrides_of
from vd_runner.scenario import rebuild
from vd_runner.scenario_keys import VEHICLE_KEYS

ENDS = {"front": 0, "rear": 2}
BEND, RADIUS = (2.5, 5.0), 100.0  # m/s^2 and m, as `steady_circle` has them
GENTLE = 0.01  # m/s^2 at which tyres are linear
_AT_REST = {"duration": 1.0, "nodes": {"driver": {}, "chassis": {}}}


class Row(NamedTuple):
    label: str
    value: float | str
    unit: str = ""


@dataclass(frozen=True)
class DataSheet:
    """What a vehicle's keys come to. `sheet["Roll gradient"]` is a row's value."""

    title: str
    """The vehicle's name and description."""
    rows: list[Row]
    """Each a label, a value and a unit."""
    notes: list[str]
    """On whatever is unusual."""

    def __getitem__(self, label: str) -> float | str:
        return {row.label: row.value for row in self.rows}[label]

    def __str__(self) -> str:
        width = max(len(row.label) for row in self.rows)
        lines = [
            f"  {label:<{width}}  {_shown(value)} {unit}".rstrip()
            for label, value, unit in self.rows
        ]
        return "\n".join([self.title, *lines, *self.notes])


def _shown(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:#.3g}".rstrip(".")


def _per_g(angle: float) -> float:
    return degrees(angle) * GRAVITY


def _build(car: Vehicle) -> Iterator[Row]:
    track = (car.front.track + car.rear.track) / 2
    yield Row("Mass", car.mass, "kg")
    yield Row("Weight on the front axle", 100 * car.rear.distance / car.wheelbase, "%")
    yield Row("Wheelbase", car.wheelbase, "m")
    yield Row("Track", track, "m")
    yield Row("Height of the centre of gravity", car.cg_height, "m")
    yield Row("Static stability factor", track / (2 * car.cg_height))


def _ride(car: Vehicle) -> Iterator[Row]:
    for end, wheel in ENDS.items():
        axle = axle_of(car, wheel)
        body, tyre = (
            statics.axle_mass(car, wheel) / 2 - axle.unsprung_mass,
            axle.tyre.vertical_stiffness,
        )
        if body > 0:
            rate = statics.in_series(axle.spring, tyre)
            yield Row(f"Ride frequency, {end}", sqrt(rate / body) / (2 * pi), "Hz")
            yield Row(f"Damping ratio, {end}", axle.damper / (2 * sqrt(axle.spring * body)))
        yield Row(
            f"Wheel hop, {end}", sqrt((axle.spring + tyre) / axle.unsprung_mass) / (2 * pi), "Hz"
        )
    yield Row("Pitch gradient in braking", _per_g(statics.pitch_in_braking(car)), "deg/g")


def _cornering(car: Vehicle) -> Iterator[Row]:
    if not (rolled := statics.roll(car)):
        yield Row("Roll gradient", "none: the springs and bars cannot hold the body upright")
        return
    yield Row("Roll gradient", _per_g(rolled.body), "deg/g")
    yield Row(
        "Front share of load transfer", 100 * rolled.transfers[0] / sum(rolled.transfers), "%"
    )
    gradient = statics.understeer(car, rolled, GENTLE, inf) / GENTLE
    yield Row("Understeer gradient", _per_g(gradient), "deg/g")
    cause, limit = min(statics.cornering_limits(car, rolled).items(), key=lambda pair: pair[1])
    if limit > 1.05 * BEND[1]:
        ay = np.linspace(*BEND, 5)
        slope = np.polyfit(ay, [statics.understeer(car, rolled, each, RADIUS) for each in ay], 1)[0]
        yield Row(f"Understeer from {BEND[0]:g} to {BEND[1]:g} m/s^2", _per_g(slope), "deg/g")
    if abs(_per_g(gradient)) > 1e-3:
        kind = "Characteristic" if gradient > 0 else "Critical"
        yield Row(f"{kind} speed", 3.6 * sqrt(car.wheelbase / abs(gradient)), "km/h")
    yield Row("Lateral limit", limit / GRAVITY, "g")
    yield Row("Lateral limit is set by", cause)


def _straight(car: Vehicle) -> Iterator[Row]:
    yield Row("Braking limit", most := statics.braking_limit(car) / GRAVITY, "g")
    locks, end = min((statics.locking(car, wheel) / GRAVITY, end) for end, wheel in ENDS.items())
    if locks <= most:
        yield Row("Braking limit without anti-lock", locks, "g")
        yield Row("First axle to lock", end)
    yield Row("Traction limit", statics.traction_limit(car) / GRAVITY, "g")
    speed = statics.top_speed(car)
    limited = speed < 0.99 * statics.MOST_SPEED
    yield Row("Top speed", 3.6 * speed, "km/h") if limited else Row("Top speed", "no limit")


def _actuators(car: Vehicle) -> Iterator[str]:
    names = {"electric": "motor", "engine": "engine"}
    if car.motor.high:
        yield f"one {names[car.motor.kind]} for all wheels"
    for end, axle in (("front", car.front), ("rear", car.rear)):
        if axle.motor.high:
            name = names[axle.motor.kind]
            yield f"one {end} {name}" if axle.differential.joins else f"two {end} {name}s"
    aero = car.aero
    fitted = {
        "brakes": car.front.brake.high or car.rear.brake.high,
        "active front steering": car.steering.active,
        "rear steering": car.rear_steer.high,
        "active suspension": car.suspension.high,
        "rudders": aero.rudder_actuator.high and (aero.front_rudder.area or aero.rear_rudder.area),
        "active wings": aero.wing_actuator.high and (aero.front_wing.area or aero.rear_wing.area),
    }
    yield from (name for name, has in fitted.items() if has)


def sheet_rows(car: Vehicle) -> list[Row]:
    """Of a car as `load_vehicle` gives it."""
    actuators = Row("Actuators", ", ".join(_actuators(car)) or "none")
    return [*_build(car), *_ride(car), *_cornering(car), *_straight(car), actuators]


def _of_the_vehicle(assignment: str) -> str:
    first = assignment.partition("=")[0].partition(".")[0].strip()
    return assignment if first in VEHICLE_KEYS else f"vehicle.{assignment.lstrip()}"


def data_sheet(vehicle: str, overrides: Sequence[str] = ()) -> DataSheet:
    """The overrides may leave out `vehicle.`. With a `plant_vehicle`, it is that car's."""
    if not vehicle.strip():
        raise InputError("give a vehicle's name from `vd list`, or its file")
    changes = [*overrides_of({"vehicle": vehicle}), *map(_of_the_vehicle, overrides)]
    scenario = rebuild(_AT_REST, vehicle, changes)
    scenario.check_vehicles()
    car = scenario.graph.simulated_vehicle
    title = ": ".join(filter(None, (Path(vehicle).stem, " ".join(car.description.split()))))
    remarks = dict.fromkeys([*car.front.tyre.remarks, *car.rear.tyre.remarks])
    return DataSheet(title, sheet_rows(car), [*scenario_notes(scenario.settings), *remarks])
