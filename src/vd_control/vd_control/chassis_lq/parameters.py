"""What a scenario can tell the chassis controller."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from vd_core.block import Parameters
from vd_core.schema import setting

Weights = list[Annotated[float, Field(gt=0)]]
MORIS = {
    "target_gain": 0.87,
    "target_lag": 0.035,
    "friction_share": 0.9,
    "off_speed": 5.0,
    "full_speed": 15.0,
}


class LqParameters(Parameters):
    mode: Literal["passive", "xyz", "xyza"] = setting(
        "xyza",
        "",
        "xyz uses rear steer, wheel torques and suspension; xyza adds rudders and wings.",
    )
    design: Literal["robust", "refined", "paper"] = setting(
        "robust", "", "See above. With Mori's two, keys that are left out have his values."
    )
    state_weights: Weights = setting(
        [700, 35, 1, 1, 1, 1, 1, 1],
        "SI",
        "Q: side slip; rates of yaw, roll, pitch and heave; roll, pitch and heave.",
        min_length=8,
        max_length=8,
    )
    input_weights: Weights = setting(
        [200, 1e-8, 1e-8, 1e-8, 1e-8, 1e-8],
        "SI",
        "R: rear steer, yaw moment, four suspension forces.",
        min_length=6,
        max_length=6,
    )
    target_gain: float = setting(1.0, "1", "Target yaw gain over the passive car's.", gt=0, le=3)
    target_lag: float = setting(0.045, "s", "Time constant of the target yaw rate.", ge=0.001)
    yaw_centre: float = setting(0.0, "m", "Target point of no side slip, behind the CG.")
    rudder_gains: list[float] = setting(
        [6, 3], "1", "Rudder angle over road-wheel angle: front, rear.", min_length=2, max_length=2
    )
    friction_share: float = setting(
        1.2, "1", "Of the road's friction that the target may ask for.", gt=0
    )
    allocation: Literal["paper", "grip"] = setting(
        "paper", "", "In Mori's designs: by static load, or within what each wheel has left."
    )
    off_speed: float = setting(3.0, "m/s", "No control below this, or in reverse.", ge=0)
    full_speed: float = setting(8.0, "m/s", "Full control above this.")
    latency: float = setting(
        0.0, "s", "Of states and commands, beyond what an estimator makes up for.", ge=0, le=0.1
    )

    @model_validator(mode="before")
    @classmethod
    def _as_in_the_paper(cls, given: Any) -> Any:
        moris = isinstance(given, dict) and given.get("design", "robust") != "robust"
        return MORIS | given if moris else given

    @model_validator(mode="after")
    def _fades_in(self) -> "LqParameters":
        if self.full_speed <= self.off_speed:
            raise ValueError("full_speed must be above off_speed")
        return self
