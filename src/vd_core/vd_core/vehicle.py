"""The vehicle description: all that plants and controllers may know about the car."""

import os
from contextlib import suppress
from functools import reduce
from math import atan2, tan
from typing import Any

from pydantic import field_validator, model_validator

from vd_core.car.actuator import UNLIMITED, Battery, Differential, Motor
from vd_core.car.actuator import Actuator as Actuator
from vd_core.car.axle import Axle as Axle
from vd_core.car.calibration import Calibration
from vd_core.car.part import Part
from vd_core.car.payload import Payload, with_payload
from vd_core.car.steering import Rig as Rig
from vd_core.car.steering import Steering as Steering
from vd_core.car.surfaces import Aero as Aero
from vd_core.car.surfaces import Surface as Surface
from vd_core.car.tyre import Tyre as Tyre
from vd_core.car.tyre import stiffness_per_load as stiffness_per_load
from vd_core.car.tyre_properties import rolling_radius, rolling_torque
from vd_core.engine.lanes import any_of, where
from vd_core.errors import InputError, warn_once
from vd_core.files.documents import FORMAT, VEHICLES, check_format, merge
from vd_core.files.slips import rewritten
from vd_core.files.yaml_file import place_of
from vd_core.numerics import GRAVITY
from vd_core.schema import declared_at, setting, validate
from vd_core.setting_units import SettingError

WHEELS = ("FL", "FR", "RL", "RR")
_FROM_FILES = 1e-9


class Vehicle(Part):
    """A car, with the keys of a vehicle file as its attributes."""

    description: str = setting("", "", "Free text.")
    mass: float = setting(..., "kg", "Of the whole car.", gt=0, le=1e5)
    cg_height: float = setting(..., "m", "Of the whole car's centre of gravity.", gt=0)
    roll_inertia: float = setting(..., "kg m^2", "Of the sprung mass.", gt=0)
    pitch_inertia: float = setting(..., "kg m^2", "Of the sprung mass.", gt=0)
    yaw_inertia: float = setting(..., "kg m^2", "Of the whole car.", gt=0)
    cg_offset: float = setting(0.0, "m", "Of it, to the left of the car's middle.", ge=-1, le=1)
    payload: Payload = Payload()
    wheel_radius: float = setting(..., "m", "Rolling radius, unless .tir files give it.", gt=0)
    rolling_resistance: float = setting(0.0, "1", "Force over load.", ge=0, le=1)
    width: float = setting(1.7, "m", "Of the body, without mirrors.", gt=0)
    front_brake_share: float = setting(
        0.0, "1", "Of the braking force; 0 shares it by weight.", ge=0, le=1
    )
    brake_imbalance: float = setting(
        0.0, "1", "The left brakes' excess over the mean.", ge=-0.5, le=0.5
    )
    motor: Motor = setting(Motor(high=0), "N m", "One for the whole car, in place of the axles'.")
    differential: Differential = setting(
        Differential(), "", "Between the axles that it drives; open if left out."
    )
    front_drive_share: float = setting(0.5, "1", "Of that motor's torque.", ge=0, le=1)
    battery: Battery = Battery()
    regeneration: float = setting(
        0.0, "m/s^2", "Up to this, the motors slow the car before the brakes do.", ge=0, le=30
    )
    front: Axle
    rear: Axle
    steering: Steering
    aero: Aero
    rear_steer: Actuator = setting(
        Actuator(rate=1, low=0, high=0), "rad", "Steers the rear wheels; at 1 rad/s by default."
    )
    suspension: Actuator = setting(
        Actuator(rate=1, low=0, high=0), "N", "At each active corner; in format 1, give its `rate`."
    )
    calibration: Calibration = Calibration()
    unusual: list[str] = setting(
        [], "", "Keys whose odd values are meant, as in `[front.spring]`; they are not refused."
    )

    @field_validator("unusual")
    @classmethod
    def _are_keys(cls, keys: list[str]) -> list[str]:
        if unknown := [key for key in keys if not declared_at(cls, key.split("."))]:
            raise ValueError(f"'{unknown[0]}' is no key of a vehicle; write one as front.spring")
        return keys

    @model_validator(mode="after")
    def _has_a_body(self) -> "Vehicle":
        if self.sprung_mass > 0:
            return self
        problem = f"mass, {self.mass} kg, must exceed the four unsprung masses"
        # The wheelbase tells which of them is off: cars have about 60 kg for each m^3 of its cube.
        if self.mass < 2 * self.wheelbase**3:
            raise SettingError(f"{problem}; {rewritten(self.mass, 't')}", "mass")
        unsprung, end = max((self.front.unsprung_mass, "front"), (self.rear.unsprung_mass, "rear"))
        if unsprung > 3 * self.mass:
            raise SettingError(f"{problem}; {rewritten(unsprung, 'g')}", end, "unsprung_mass")
        raise SettingError(problem, "mass")

    @model_validator(mode="after")
    def _has_one_driveline(self) -> "Vehicle":
        for end, axle in (("front", self.front), ("rear", self.rear)):
            if self.motor.high and (axle.motor.high or axle.motor.low):
                raise ValueError(f"motor drives the whole car, so set {end}.motor to null")
        if not self.motor.high and (self.differential.joins or self.motor.low):
            raise ValueError(
                "differential and motor at the top level need motor.high; "
                "for one axle, give them under front or rear"
            )
        return self

    @model_validator(mode="before")
    @classmethod
    def _files_stand_in(cls, given: Any) -> Any:
        """With a .tir file on each axle, the radius may be left out; it is then set below."""
        with suppress(KeyError, TypeError):
            if all(given[end]["tyre"]["tir"] for end in ("front", "rear")):
                return {"wheel_radius": _FROM_FILES} | given
        return given

    @model_validator(mode="after")
    def _has_radii(self) -> "Vehicle":
        if self.wheel_radius == _FROM_FILES:
            vars(self)["wheel_radius"] = (self.front_radius + self.rear_radius) / 2
            if not (self.front.tyre.rolls_by_file and self.rear.tyre.rolls_by_file):
                raise ValueError("wheel_radius: is missing; add it, or write format: 2")
        if min(self.front_radius, self.rear_radius) <= 0:
            raise ValueError("a .tir file gives a rolling radius below 0; check its units")
        return self

    def on_its_tyres(self) -> "Vehicle":
        """The same car, with its .tir files' values in the keys that those overrule."""
        changes: dict[str, Any] = {}
        for end, wheel in (("front", 0), ("rear", 2)):
            axle, radius = axle_of(self, wheel), radius_of(self, wheel)
            if axle.tyre.rolls_by_file:
                changes[end] = axle.model_copy(update={"wheel_radius": radius})
                if abs(radius / (stated := axle.wheel_radius or self.wheel_radius) - 1) > 0.05:
                    warn_once(
                        f"the {end} tyres' file gives a rolling radius of {radius:.2f} m, "
                        f"which replaces {stated:g} m"
                    )
        if len(changes) == 2:
            if all(axle.tyre.tir.qsy1 for axle in changes.values()):
                changes["rolling_resistance"] = min(self.rolling_coefficient, 1.0)
            changes["wheel_radius"] = (self.front_radius + self.rear_radius) / 2
        return self.model_copy(update=changes) if changes else self

    def laden(self) -> "Vehicle":
        """The car as the nodes get it: on its tyres, and with its payload in its other keys."""
        if not self.payload.mass:
            return self.on_its_tyres()
        try:
            keys = with_payload(self.model_dump(), (self.front, self.rear))
        except ValueError as error:
            raise InputError(str(error)) from None
        return validate(Vehicle, keys, "with its payload", "vehicle").on_its_tyres()

    def _radius(self, wheel: int) -> float:
        axle = axle_of(self, wheel)
        if axle.tyre.tir and axle.tyre.rolls_by_file:
            return rolling_radius(axle.tyre.tir, static_load(self, wheel), 0.0)
        return axle.wheel_radius or self.wheel_radius

    @property
    def front_radius(self) -> float:
        """The front wheels' rolling radius at rest."""
        return self._radius(0)

    @property
    def rear_radius(self) -> float:
        """The rear wheels' rolling radius at rest."""
        return self._radius(2)

    @property
    def has_driveline(self) -> float:
        """Whether its motors are more than one for each wheel with a fixed range of torque."""
        motors = (self.motor, self.front.motor, self.rear.motor)
        limits = (m.power or m.most_taken < UNLIMITED or m.top_speed or m.reverse for m in motors)
        shared = self.motor.high or self.front.differential.joins or self.rear.differential.joins
        return bool(shared or self.battery.is_limited or self.regeneration or any(limits))

    @property
    def rolling_coefficient(self) -> float:
        """Rolling resistance over weight, with each .tir file's own at its reference speed."""
        if not (self.front.tyre.rolls_by_file or self.rear.tyre.rolls_by_file):
            return self.rolling_resistance
        force = 0.0
        for wheel in range(4):
            tyre, load = axle_of(self, wheel).tyre, static_load(self, wheel)
            if tyre.tir and tyre.rolls_by_file and tyre.tir.qsy1:
                force += rolling_torque(tyre.tir, load, 0, tyre.tir.longvl, 0) / self._radius(wheel)
            else:
                force += self.rolling_resistance * load
        return force / (self.mass * GRAVITY)

    @property
    def wheelbase(self) -> float:
        return self.front.distance + self.rear.distance

    @property
    def sprung_mass(self) -> float:
        return self.mass - 2 * (self.front.unsprung_mass + self.rear.unsprung_mass)

    @property
    def roll_arm(self) -> float:
        """Height of the sprung centre of gravity above the roll axis."""
        unsprung_moment = (self.mass - self.sprung_mass) * self.wheel_radius
        height = (self.mass * self.cg_height - unsprung_moment) / self.sprung_mass
        return height - roll_axis_height(self, 0.0)

    @property
    def effective_roll_inertia(self) -> float:
        """In roll, with the whole car's centre of gravity free to move sideways."""
        share = 1 - self.sprung_mass / self.mass
        return self.roll_inertia + self.sprung_mass * self.roll_arm**2 * share


def axle_of(car: Vehicle, wheel: int) -> Axle:
    """The axle of a wheel. Wheels count from 0: FL, FR, RL, RR."""
    return where(wheel < 2, car.front, car.rear)


def radius_of(car: Vehicle, wheel: int) -> float:
    """A wheel's rolling radius at rest, in m."""
    return where(wheel < 2, car.front_radius, car.rear_radius)


def radius_at(car: Vehicle, wheel: int, load: float, spin: float) -> float:
    """The same under a load in N and a spin in rad/s, where a .tir file says how it changes."""
    tyre, radius = axle_of(car, wheel).tyre, radius_of(car, wheel)
    if any_of(tyre.rolls_by_file):
        return where(tyre.rolls_by_file, rolling_radius(tyre.tir, load, spin), radius)  # type: ignore[arg-type]
    return radius


def side_of(wheel: int) -> float:
    """1 for a left wheel and -1 for a right one."""
    return where(wheel % 2 == 0, 1.0, -1.0)


def wheel_position(car: Vehicle, wheel: int) -> tuple[float, float]:
    """Metres ahead and to the left of the centre of gravity."""
    x = where(wheel < 2, car.front.distance, -car.rear.distance)
    return x, side_of(wheel) * axle_of(car, wheel).track / 2


def front_wheel_angle(car: Vehicle, wheel: int, angle: float) -> float:
    """The linkage turns the inner wheel further than the mean `angle`, in rad."""
    inwards = car.steering.ackermann * wheel_position(car, wheel)[1] / car.wheelbase
    return atan2(tan(angle), 1.0 - inwards * tan(angle))


def weight_share(car: Vehicle, wheel: int) -> float:
    """The share of the car's weight that one wheel carries at rest."""
    return where(wheel < 2, car.rear.distance, car.front.distance) / (2 * car.wheelbase)


def static_load(car: Vehicle, wheel: int) -> float:
    """On one wheel at rest, in N."""
    return weight_share(car, wheel) * car.mass * GRAVITY


def roll_axis_height(car: Vehicle, x: float) -> float:
    """At `x` metres ahead of the centre of gravity."""
    towards_front = (x + car.rear.distance) / car.wheelbase
    return car.rear.roll_centre + towards_front * (car.front.roll_centre - car.rear.roll_centre)


def _format_2_defaults() -> dict[str, Any]:
    """All that format 2 changes."""
    effects = ("peaked", "moments", "rolling_from_file")
    tyres = {end: {"tyre": dict.fromkeys(effects, True)} for end in ("front", "rear")}
    return {**tyres, "suspension": {"rate": UNLIMITED}}


def vehicle_layers(source: Any) -> list[tuple[int, dict[str, Any]]]:
    """Each with its format, and the most basic first."""
    if not isinstance(source, dict):
        return VEHICLES.versioned_layers(source)
    own = dict(source)
    version = check_format(own.pop("format", FORMAT), "vehicle", VEHICLES.newest)
    base = own.pop("extends", None)
    if isinstance(base, dict):
        raise InputError("vehicle.extends: give one vehicle name or file")
    if "format" in source:
        base = VEHICLES.as_it_was(base, version, "the vehicle")
    elif place_of(base)[:1] not in ("", "-") and VEHICLES.has_changed(base, version):  # in a file
        warn_once(
            f"{place_of(base)}: this extends today's {base}; beside it, write 'format: 2' to say "
            "so, or 'format: 1' for the car without a driveline"
        )
    return [*([] if base is None else vehicle_layers(base)), (version, own)]


def vehicle_tree(source: Any) -> dict[str, Any]:
    """The keys of a vehicle given by name, by file, or as a mapping that may extend either."""
    versions, layers = zip(*vehicle_layers(source), strict=True)
    return reduce(merge, layers, _format_2_defaults() if max(versions) >= 2 else {})


def load_vehicle(source: Any = "compact") -> Vehicle:
    """From a built-in name, a file, or a dict with the keys of one; any payload is included."""
    place = str(source) if isinstance(source, str | os.PathLike) else ""
    return validate(Vehicle, vehicle_tree(source), place, "vehicle").laden()
