"""An axle as the vehicle file describes it."""

from itertools import pairwise
from typing import Any

from pydantic import ValidationInfo, field_validator, model_validator

from vd_core.car.actuator import Actuator, Differential, Motor
from vd_core.car.curves import Curve, checked_curve, slope_at
from vd_core.car.part import Part
from vd_core.car.tyre import Tyre
from vd_core.schema import Model, setting

# Each curve's units, the greatest sizes that are believed, and the key that follows from its slope.
_CURVES = {
    "spring_curve": (("m", "N"), (1.0, 1e7), "spring"),
    "damper_curve": (("m/s", "N"), (20.0, 1e7), "damper"),
    "toe_curve": (("m", "rad"), (1.0, 0.2), "roll_steer"),
    "camber_curve": (("m", "rad"), (1.0, 0.4), "camber_gain"),
}
RATES_OF_CURVES = {curve: rate for curve, (_, _, rate) in _CURVES.items()}
_REACH = {"m": 0.005, "m/s": 0.1}  # to each side of rest, over which that slope is taken


class Stop(Model):
    """Rubber that the wheel meets near the end of its travel."""

    gap: float = setting(0.0, "m", "Travel from rest before it is met.", ge=0, le=1)
    stiffness: float = setting(0.0, "N/m", "What it then adds to the spring's.", ge=0, le=1e7)

    @model_validator(mode="after")
    def _is_whole(self) -> "Stop":
        if self.gap and not self.stiffness:
            raise ValueError("give its stiffness too, or remove the stop with null")
        return self


class Axle(Part):
    """Rates and masses are for one wheel, and are measured at the wheel."""

    distance: float = setting(..., "m", "From the centre of gravity.", gt=0)
    track: float = setting(..., "m", "Between the wheel centres.", gt=0)
    unsprung_mass: float = setting(..., "kg", "Of one corner.", gt=0)
    wheel_inertia: float = setting(..., "kg m^2", "Of one wheel and its driveline.", gt=0)
    wheel_radius: float | None = setting(None, "m", "Where it is not the vehicle's.", gt=0)
    spring: float = setting(..., "N/m", "Spring rate.", gt=0)
    spring_curve: Curve = setting(None, "m, N", "Force over bump travel, in place of `spring`.")
    bump_stop: Stop = Stop()
    rebound_stop: Stop = Stop()
    sag: float = setting(
        0.0, "m", "Bump travel at rest, from the zero of the curves and stops.", ge=-1, le=1
    )
    damper: float = setting(..., "N s/m", "Damper rate.", ge=0)
    damper_curve: Curve = setting(None, "m/s, N", "Force over bump speed, in place of `damper`.")
    anti_roll_bar: float = setting(0.0, "N m/rad", "Roll stiffness that the bar adds.", ge=0)
    roll_centre: float = setting(0.0, "m", "Height above the ground.")
    anti_dive: float = setting(
        0.0, "1", "Share of the load shift in braking that the links carry.", ge=-1, le=1.5
    )
    anti_squat: float = setting(0.0, "1", "The same in driving.", ge=-1, le=1.5)
    roll_steer: float = setting(0.0, "rad/m", "Toe-out for each metre of rebound.")
    compliance_steer: float = setting(0.0, "rad/N", "Steer away from the axle's side force.", ge=0)
    toe: float = setting(0.0, "rad", "Toe-in of each wheel.", ge=-0.2, le=0.2)
    toe_curve: Curve = setting(
        None, "m, rad", "Added to `toe` over bump travel, in place of `roll_steer`."
    )
    camber: float = setting(0.0, "rad", "Static; positive with the top outwards.", ge=-0.3, le=0.3)
    camber_gain: float = setting(0.0, "rad/m", "Camber for each metre of rebound.")
    camber_curve: Curve = setting(
        None, "m, rad", "Added to `camber` over bump travel, in place of `camber_gain`."
    )
    lift_coefficient: float = setting(0.0, "1", "The body's lift at this axle.")
    tyre: Tyre = setting(..., "", "Both wheels' tyre.")
    motor: Motor = setting(
        Motor(high=0), "N m", "Each wheel's motor; with a differential, the one for the axle."
    )
    differential: Differential = Differential()
    brake: Actuator = setting(Actuator(high=0), "N m", "Each wheel's friction brake.")
    brake_gain: float = setting(
        1.0, "1", "What it gives over what it is asked for, as when it has faded.", ge=0, le=100
    )

    @model_validator(mode="before")
    @classmethod
    def _curves_stand_in(cls, given: Any) -> Any:
        """A curve makes its rate needless; the rate is then set from the curve, below."""
        if not isinstance(given, dict):
            return given
        return {k: 1.0 for k in ("spring", "damper") if given.get(f"{k}_curve") is not None} | given

    @field_validator(*_CURVES, mode="before")
    @classmethod
    def _read(cls, given: Any, info: ValidationInfo) -> Any:
        units, limits, _ = _CURVES[str(info.field_name)]
        return None if given is None else checked_curve(given, units, limits)

    @field_validator("spring_curve")
    @classmethod
    def _rises(cls, curve: Curve) -> Curve:
        if curve and any(after <= before for (_, before), (_, after) in pairwise(curve)):
            raise ValueError("the force must rise with travel; bump is positive in both")
        return curve

    @field_validator("damper_curve")
    @classmethod
    def _resists(cls, curve: Curve) -> Curve:
        if curve and any(speed * force < 0 for speed, force in curve):
            raise ValueError("the force must have its speed's sign; bump is positive in both")
        if curve and curve[0][0] == 0:
            raise ValueError("needs points on both sides of 0 m/s, with rebound negative")
        return curve

    @model_validator(mode="after")
    def _rates_from_curves(self) -> "Axle":
        """Controllers design with the slopes at rest."""
        for name, ((unit, _), _, rate) in _CURVES.items():
            if curve := getattr(self, name):
                slope = slope_at(curve, self.sag if unit == "m" else 0.0, _REACH[unit])
                vars(self)[rate] = -slope if rate == "camber_gain" else slope
        return self
