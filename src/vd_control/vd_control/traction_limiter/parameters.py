"""What a scenario can tell the traction limiter."""

from typing import Any, Literal

from pydantic import model_validator

from vd_core.block import Parameters
from vd_core.schema import setting


class LimiterParameters(Parameters):
    enabled: bool = setting(True, "", "If false, every torque request passes unchanged.")
    mode: Literal["smooth", "limit", "peak_seeking"] = setting(
        "smooth",
        "",
        "The control law. If left out, it is `limit` when `matched_slip`, `gain`, `guard` or "
        "`guard_lag` is given.",
    )
    slip_limit: float = setting(
        0.3, "1", "Largest slip ratio allowed, in driving or braking.", ge=0.02, le=0.9
    )
    matched_slip: float = setting(
        0.069,
        "1",
        "Slip up to which the `limit` law passes the whole request. It sets that law's gain K.",
        ge=0,
    )
    gain: float = setting(
        0.0,
        "1",
        "Gain K of the `limit` law (Inoue's eq 12); 0 derives it from `matched_slip`.",
        ge=0,
        le=100,
    )
    braking: bool = setting(True, "", "Limit slip in braking as well as in driving.")
    guard: bool = setting(
        True, "", "Add the wheel-speed guard to the `limit` law; false leaves only Inoue's eq 12."
    )
    guard_lag: float = setting(
        0.008, "s", "Shortest time constant of the wheel-speed guard.", ge=0.001, le=1
    )
    launch_speed: float = setting(
        0.15,
        "m/s",
        "Sliding speed of the tread that is allowed when the car is at rest.",
        gt=0,
        le=5,
    )
    latency: float = setting(
        0.0, "s", "Delay of states and commands, beyond what an estimator reports.", ge=0, le=0.1
    )

    @property
    def is_smooth(self) -> float:
        return self.mode == "smooth"

    @model_validator(mode="before")
    @classmethod
    def _by_its_keys(cls, given: Any) -> Any:
        own = isinstance(given, dict) and given.keys() & {
            "matched_slip",
            "gain",
            "guard",
            "guard_lag",
        }
        return {"mode": "limit"} | given if own else given

    @model_validator(mode="after")
    def _matches_below_the_limit(self) -> "LimiterParameters":
        if self.mode != "smooth" and self.matched_slip >= self.slip_limit:
            raise ValueError("matched_slip must be below slip_limit")
        return self
