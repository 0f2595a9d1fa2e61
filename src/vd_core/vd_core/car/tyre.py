"""A tyre as the vehicle file describes it."""

from typing import Any

from pydantic import model_validator

from vd_core.car.tyre_properties import TyreProperties, brush_twin
from vd_core.files.tir import read_tir
from vd_core.files.yaml_file import path_of
from vd_core.schema import Model, setting, validate


class Tyre(Model):
    stiffness: float = setting(..., "N/rad", "Slip stiffness at the nominal load.", gt=0)
    nominal_load: float = setting(..., "N", "Load at which the stiffness is given.", gt=0)
    load_sensitivity: float = setting(
        1 / 3, "1", "0 makes stiffness proportional to load; 1/3 is Mori's curve.", ge=0, le=1
    )
    static_friction: float = setting(1.0, "1", "Friction of tread that sticks.", gt=0, le=3)
    sliding_friction: float = setting(0.9, "1", "Friction of tread that slides.", gt=0, le=3)
    camber_ratio: float = setting(0.0, "1", "Camber stiffness over slip stiffness.", ge=0, le=1)
    pneumatic_trail: float = setting(0.03, "m", "Lever of the side force at small slip.", ge=0)
    vertical_stiffness: float = setting(..., "N/m", "Spring rate of the carcass.", gt=0)
    vertical_damping: float = setting(0.0, "N s/m", "Damping of the carcass.", ge=0)
    relaxation_length: float = setting(
        0.0, "m", "Of a brush tyre's side force; 0 for none.", ge=0, le=5
    )
    tir: TyreProperties | None = setting(
        None,
        "",
        "A .tir file. The tyre is then a Magic Formula one, and the keys above follow from it.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and (source := given.get("tir"))):
            return given
        if isinstance(source, str):
            properties = read_tir(path_of(source))[0]
        else:
            properties = validate(TyreProperties, source, "", "tyre.tir")
        return given | brush_twin(properties) | {"tir": properties}


def stiffness_per_load(tyre: Tyre, load: float) -> float:
    """Slip stiffness over load, in 1/rad. Past the parabola's peak the stiffness stays there."""
    k, ratio = tyre.load_sensitivity, load / tyre.nominal_load
    shape = 1 + k - k * ratio if 2 * k * ratio <= 1 + k else (1 + k) ** 2 / (4 * k * ratio)
    return tyre.stiffness / tyre.nominal_load * shape
