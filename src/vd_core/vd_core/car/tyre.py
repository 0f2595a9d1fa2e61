"""A tyre as the vehicle file describes it."""

from typing import Any

from pydantic import model_validator

from vd_core.car.part import Part
from vd_core.car.tyre_properties import (
    REQUIRED,
    TyreProperties,
    brush_twin,
    fitted_load,
    is_mf6,
    relaxation_lengths,
    slip_stiffness,
)
from vd_core.engine.lanes import any_of, where
from vd_core.files.tir import read_tir
from vd_core.files.tir_remarks import UNUSED
from vd_core.files.yaml_file import path_of
from vd_core.numerics import clip
from vd_core.schema import setting, validate

USUAL_PRESSURE = 220e3  # Pa
PRESSURES = (2e4, 2e6)  # Pa; a number outside these is in some other unit


class Tyre(Part):
    stiffness: float = setting(..., "N/rad", "Slip stiffness at the nominal load.", gt=0)
    nominal_load: float = setting(..., "N", "Load at which the stiffness is given.", gt=0)
    load_sensitivity: float = setting(
        1 / 3, "1", "0 makes stiffness proportional to load; 1/3 is Mori's curve.", ge=0, le=1
    )
    static_friction: float = setting(
        1.0, "1", "Friction of tread that sticks, which is a peaked tyre's peak.", gt=0, le=3
    )
    sliding_friction: float = setting(0.9, "1", "Friction of tread that slides.", gt=0, le=3)
    peaked: bool = setting(
        False, "", "The force reaches the static friction, and then falls. True in format 2."
    )
    friction_sensitivity: float = setting(
        0.0, "1", "The share of friction that is lost at twice the nominal load.", ge=0, le=0.5
    )
    grip: float = setting(1.0, "1", "Scales all its friction, also a .tir file's.", gt=0, le=3)
    camber_ratio: float = setting(0.0, "1", "Camber stiffness over slip stiffness.", ge=0, le=1)
    pneumatic_trail: float = setting(0.03, "m", "Lever of the side force at small slip.", ge=0)
    moments: bool = setting(
        False,
        "",
        "Aligning torque yaws the car, and steering at rest takes torque. True in format 2.",
    )
    vertical_stiffness: float = setting(..., "N/m", "Spring rate of the carcass.", gt=0)
    vertical_damping: float = setting(0.0, "N s/m", "Damping of the carcass.", ge=0)
    relaxation_length: float = setting(
        0.0, "m", "Of a brush tyre's side force; 0 for none.", ge=0, le=5
    )
    pressure: float | None = setting(
        None,
        "Pa",
        "Replaces an MF 6 file's. Other tyres use it only for steering at rest.",
        ge=PRESSURES[0],
        le=PRESSURES[1],
    )
    tir: TyreProperties | None = setting(
        None,
        "",
        "A .tir file. The tyre is then a Magic Formula one, and the brush keys follow from it.",
    )
    rolling_from_file: bool | None = setting(
        None,
        "",
        "That file gives rolling radius and resistance. True for MF 6, and for all in format 2.",
    )
    remarks: list[str] = setting([], "", "What was found in that file; a run gives these as notes.")

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if not (source := given.get("tir")):
            return given | {"remarks": []}
        if isinstance(source, str):
            properties, found = read_tir(path := path_of(source))
            given = given | {"remarks": [f"{path.name}: {r}" for r in found if UNUSED not in r]}
        elif isinstance(source, dict) and len(source) < len(REQUIRED):
            raise ValueError(
                "tir: single coefficients can be changed under plant_vehicle, or in a run's saved "
                "scenario; to scale the friction, use the tyre's grip"
            )
        else:
            properties = validate(TyreProperties, source, "", "tyre.tir")
        properties = _inflated(properties, given.get("pressure"))
        twin = brush_twin(properties)
        if is_mf6(properties) or given.get("peaked"):
            twin["friction_sensitivity"] = clip(-properties.pdy2 / properties.pdy1, 0.0, 0.5)
        return given | twin | {"tir": properties}

    @property
    def from_file(self) -> float:
        return self.tir is not None

    @property
    def rolls_by_file(self) -> float:
        if self.tir is None:
            return False
        return is_mf6(self.tir) if self.rolling_from_file is None else self.rolling_from_file

    @property
    def inflation(self) -> float:
        """The pressure in Pa, or a usual one where none is known."""
        stated = self.pressure or (self.tir.inflpres or self.tir.nompres if self.tir else 0.0)
        return stated if PRESSURES[0] <= stated <= PRESSURES[1] else USUAL_PRESSURE


def _inflated(p: TyreProperties, pressure: Any) -> TyreProperties:
    if not (is_mf6(p) and isinstance(pressure, int | float) and pressure >= PRESSURES[0]):
        return p
    if not PRESSURES[0] <= p.nompres <= PRESSURES[1]:
        raise ValueError(f"pressure needs the file's NOMPRES in Pa, but that is {p.nompres:g}")
    if not p.presmin <= pressure <= (p.presmax or pressure):
        raise ValueError(
            f"pressure, {pressure:g} Pa, is outside the file's range of {p.presmin:g} to "
            f"{p.presmax:g} Pa; null takes the file's own"
        )
    return p.model_copy(update={"inflpres": float(pressure)})


def stiffness_per_load(tyre: Tyre, load: float) -> float:
    """Slip stiffness over load, in 1/rad. Past the parabola's peak the stiffness stays there."""
    k, ratio = tyre.load_sensitivity, load / tyre.nominal_load
    shape = 1 + k - k * ratio
    past = 2 * k * ratio > 1 + k
    if any_of(past):
        shape = where(past, (1 + k) ** 2 / (4 * k * ratio), shape)
    return tyre.stiffness / tyre.nominal_load * shape


def longitudinal_stiffness(tyre: Tyre, load: float) -> float:
    """Force over slip ratio at small slip, in N."""
    tir: Any = tyre.tir
    stiffness = load * stiffness_per_load(tyre, load)
    if not any_of(tyre.from_file):
        return stiffness
    fitted = fitted_load(tir, load)
    return where(tyre.from_file, slip_stiffness(tir, fitted) * load / fitted, stiffness)


def relaxation_length(tyre: Tyre) -> float:
    """Of the side force, in m, at the nominal load."""
    tir = tyre.tir
    if tir is None or tir.fnomin == 0.0:
        return tyre.relaxation_length
    return relaxation_lengths(tir, tyre.nominal_load, 0.0)[1]


def friction_scale(tyre: Tyre, load: float) -> float:
    """On both its frictions. It falls with load, until more load would give less force."""
    loss = tyre.friction_sensitivity
    if not any_of(loss):
        return tyre.grip
    return tyre.grip * max(1.0 + loss - loss * load / tyre.nominal_load, (1.0 + loss) / 2.0)


def peak_friction(tyre: Tyre, load: float) -> float:
    """The most force over load, on a road of friction 1. Sakai's form has almost no peak."""
    friction = where(tyre.peaked, tyre.static_friction, tyre.sliding_friction)
    return friction * friction_scale(tyre, load)
