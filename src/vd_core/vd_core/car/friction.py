"""Road surfaces as Magic Formula curves of friction over slip."""

from math import atan, sin

from pydantic import model_validator

from vd_core.errors import suggest
from vd_core.schema import Model, setting

# Wet is Inoue's (2013). The others are chosen; snow has wet's shape.
SURFACES = {
    "dry": {"B": 10.0, "C": 1.65, "D": 1.0, "E": 0.0},
    "wet": {"B": 8.0, "C": 1.64, "D": 0.65, "E": -0.1},
    "snow": {"B": 8.0, "C": 1.64, "D": 0.2, "E": -0.1},
    "ice": {"B": 14.0, "C": 1.64, "D": 0.1, "E": -0.1},
}


def magic_formula(b: float, c: float, d: float, e: float, x: float) -> float:
    return d * sin(c * atan(b * x - e * (b * x - atan(b * x))))


class FrictionCurve(Model):
    B: float = setting(..., "1", "Stiffness factor.", gt=0, le=100)
    C: float = setting(..., "1", "Shape factor.", ge=1, le=2)
    D: float = setting(..., "1", "Peak friction.", gt=0, le=3)
    E: float = setting(..., "1", "Curvature factor.", ge=-10, le=1)

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, value: object) -> object:
        if isinstance(value, str) and value not in SURFACES:
            raise ValueError(f"no surface is called '{value}'; {suggest(value, SURFACES)}")
        return SURFACES[value] if isinstance(value, str) else value


def friction_at(curve: FrictionCurve, slip: float) -> float:
    return magic_formula(curve.B, curve.C, curve.D, curve.E, slip)
