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
        "`passive` turns control off. `xyz` uses steering, wheel torques and suspension, and "
        "`xyza` adds rudders and wings.",
    )
    design: Literal["robust", "refined", "paper"] = setting(
        "robust",
        "",
        "The control law. `refined` and `paper` are Mori's (2019), and use his values for keys "
        "that are left out.",
    )
    state_weights: Weights = setting(
        [700, 35, 1, 1, 1, 1, 1, 1],
        "SI",
        "LQ weights Q on side slip, yaw rate, roll rate, pitch rate, heave rate, roll, pitch and "
        "heave.",
        min_length=8,
        max_length=8,
    )
    input_weights: Weights = setting(
        [200, 1e-8, 1e-8, 1e-8, 1e-8, 1e-8],
        "SI",
        "LQ weights R on rear steer, the yaw moment and the four suspension forces.",
        min_length=6,
        max_length=6,
    )
    target_gain: float = setting(
        1.0, "1", "Target steady yaw rate, as a multiple of the uncontrolled car's.", gt=0, le=3
    )
    target_lag: float = setting(0.045, "s", "Time constant of the target yaw rate.", ge=0.001)
    yaw_centre: float = setting(
        0.0,
        "m",
        "Distance behind the centre of gravity of the point that should have no side slip.",
    )
    rudder_gains: list[float] = setting(
        [6, 3],
        "1",
        "Rudder angle per unit of road-wheel angle, front and rear, in Mori's law.",
        min_length=2,
        max_length=2,
    )
    friction_share: float = setting(
        1.2,
        "1",
        "Cap on the target's lateral acceleration, as a multiple of what friction allows.",
        gt=0,
    )
    allocation: Literal["paper", "grip"] = setting(
        "paper",
        "",
        "How Mori's law shares the yaw moment among the wheels: by static load (`paper`), or by "
        "the grip that each has left (`grip`).",
    )
    off_speed: float = setting(3.0, "m/s", "Control is off below this speed, and in reverse.", ge=0)
    full_speed: float = setting(8.0, "m/s", "Control is fully on above this speed.")
    latency: float = setting(
        0.0,
        "s",
        "Delay of states and commands, beyond what an estimator compensates for.",
        ge=0,
        le=0.1,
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
