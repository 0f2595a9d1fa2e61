"""What a scenario can tell the traction limiter."""

from typing import Any, Literal

from pydantic import model_validator

from vd_core.block import Parameters
from vd_core.schema import setting


class LimiterParameters(Parameters):
    enabled: bool = setting(True, "", "False passes every request unchanged.")
    mode: Literal["smooth", "limit", "peak_seeking"] = setting(
        "smooth", "", "See above. Left out, it is `limit` if one of that law's own keys is given."
    )
    slip_limit: float = setting(0.3, "1", "Upper limit on the size of slip.", ge=0.02, le=0.9)
    matched_slip: float = setting(
        0.069, "1", "Sets K: the law passes the whole request up to this slip.", ge=0
    )
    gain: float = setting(0.0, "1", "K of eq 12; 0 takes it from `matched_slip`.", ge=0, le=100)
    braking: bool = setting(True, "", "Limit braking slip too.")
    guard: bool = setting(True, "", "Add the wheel-speed guard; false leaves eq 12 alone.")
    guard_lag: float = setting(0.008, "s", "The guard's quickest time constant.", ge=0.001, le=1)
    launch_speed: float = setting(0.15, "m/s", "Sliding speed that is allowed at rest.", gt=0, le=5)
    latency: float = setting(
        0.0, "s", "Of states and commands, beyond what an estimator reports.", ge=0, le=0.1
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
