"""What moves on command: actuators, motors, and what joins a motor to its wheels."""

from typing import Any, ClassVar, Literal

from pydantic import model_validator

from vd_core.files.slips import rewritten
from vd_core.schema import Model, setting
from vd_core.setting_units import SettingError

UNLIMITED = 1e12


def _limit(power: float | None) -> float:
    return UNLIMITED if power is None else power


class Actuator(Model):
    """A first-order lag with limits, in the unit of what it moves."""

    LAID_OUT_AS: ClassVar[type[Model]]
    RELATIVE_UNITS: ClassVar = {"low": "{}", "high": "{}", "rate": "{}/s"}

    lag: float = setting(0.02, "s", "Time constant; never less than the plant's step.", ge=0)
    rate: float = setting(UNLIMITED, "1/s", "Fastest change; in effect no limit by default.", gt=0)
    low: float = setting(0.0, "", "Least value.", le=0)
    high: float = setting(..., "", "Greatest value.", ge=0)

    @model_validator(mode="before")
    @classmethod
    def _from_plain_motor(cls, given: Any) -> Any:
        """The keys of a motor that is no more than an actuator are an actuator's."""
        if not isinstance(given, dict) or len(given) <= len(cls.model_fields):
            return given
        spare = {k: f.default for k, f in Motor.model_fields.items() if k not in cls.model_fields}
        return {key: value for key, value in given.items() if (key, value) not in spare.items()}


class Motor(Actuator):
    """One motor or engine. Its torque, in N m, is the sum at all the wheels that it drives."""

    kind: Literal["electric", "engine"] = setting(
        "electric", "", "An engine recovers nothing when it brakes."
    )
    power: float | None = setting(None, "W", "Most that it gives to the wheels.", gt=0)
    regeneration_power: float | None = setting(
        None, "W", "Most that it takes from them; `power` if left out.", ge=0
    )
    top_speed: float | None = setting(
        None, "m/s", "Of the tread, at which it has no torque left.", ge=1, le=300
    )
    reverse: float | None = setting(
        None, "N m", "Greatest torque in reverse gear; as `low` if left out.", gt=0
    )
    efficiency: float = setting(
        1.0, "1", "Between battery or fuel and the wheels, either way.", ge=0.05, le=1
    )

    @model_validator(mode="before")
    @classmethod
    def _from_actuator(cls, given: Any) -> Any:
        return given.model_dump() if type(given) is Actuator else given

    @model_validator(mode="after")
    def _has_torque(self) -> "Motor":
        if (self.power or self.top_speed or self.reverse) and not (self.high or self.low):
            raise ValueError("give its torque as high, or remove the motor with null")
        if self.power and self.power < self.high / 2:
            raise SettingError(
                f"power is in W, and {self.power:g} is too little for its torque, a high of "
                f"{self.high:g} N m; check the unit of high, or {rewritten(self.power, 'kW')}",
                "power",
            )
        return self

    @property
    def most_given(self) -> float:
        return _limit(self.power)

    @property
    def most_taken(self) -> float:
        return self.most_given if self.regeneration_power is None else self.regeneration_power

    @property
    def recovers(self) -> float:
        return self.kind == "electric"


Actuator.LAID_OUT_AS = Motor


class Differential(Model):
    """Shares one motor's torque between two wheels or two axles. A word alone gives its `kind`."""

    kind: Literal["none", "open", "limited_slip", "locked"] = setting(
        "none", "", "With `none`, the two sides are not joined."
    )
    locking: float = setting(
        0.3,
        "1",
        "Of a limited-slip one: the sides' greatest difference over their sum.",
        ge=0,
        le=1,
    )
    preload: float = setting(0.0, "N m", "What it adds to that difference at any torque.", ge=0)

    @model_validator(mode="before")
    @classmethod
    def _by_kind(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _has_a_kind(self) -> "Differential":
        if self.kind == "none" and self.model_dump(exclude_defaults=True):
            raise ValueError("locking and preload go with kind: limited_slip; null removes it")
        return self

    @property
    def joins(self) -> float:
        return self.kind != "none"

    @property
    def hold(self) -> float:
        """The torque that it can pass from the faster side to the slower one when unloaded."""
        return {"limited_slip": self.preload / 2, "locked": UNLIMITED}.get(self.kind, 0.0)

    @property
    def hold_share(self) -> float:
        """What each N m that it carries adds to that."""
        return self.locking / 2 if self.kind == "limited_slip" else 0.0


class Battery(Model):
    """Limits on all the motors together, at the battery's terminals."""

    power: float | None = setting(None, "W", "Most that they may draw.", ge=0)
    regeneration_power: float | None = setting(None, "W", "Most that they may return.", ge=0)
    auxiliary_power: float = setting(0.0, "W", "What the rest of the car always draws.", ge=0)

    @property
    def most_drawn(self) -> float:
        return _limit(self.power)

    @property
    def most_returned(self) -> float:
        return _limit(self.regeneration_power)

    @property
    def is_limited(self) -> float:
        return min(self.most_drawn, self.most_returned) < UNLIMITED
