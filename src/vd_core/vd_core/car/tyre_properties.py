"""The coefficients of a Magic Formula tyre (5.2, 6.1 or 6.2), under their names in .tir files."""

from math import atan, copysign, exp, sin
from typing import TYPE_CHECKING, Any

from pydantic import Field, create_model, model_validator

from vd_core.engine.lanes import any_of, one_by_one, where
from vd_core.numerics import clip
from vd_core.schema import Model

LEAST_LOAD = 1e-6  # N; a tyre with no more is off the ground
_POSITIVE = "fnomin unloaded_radius pkx1"
_SIGNED = "pcx1 pdx1 pcy1 pky2 pdy1 pky1"  # a fit may leave these with either sign
REQUIRED = (*_POSITIVE.split(), *_SIGNED.split())
_SCALING = "lfzo lcx lmux lkx lcy lmuy lky"
_FACTORS = """
    lex lhx lvx lgax ley lhy lvy lgay ltr lres lgaz lxal lyka lvyka ls lsgkp lsgal lmy lkyc lkzc
"""
_ZERO = """
    pdx2 pdx3 pex1 pex2 pex3 pex4 pkx2 pkx3 phx1 phx2 pvx1 pvx2 rbx1 rbx2 rcx1 rex1 rex2 rhx1
    ptx1 ptx2 ptx3 pdy2 pdy3 pey1 pey2 pey3 pey4 pky3 phy1 phy2 phy3 pvy1 pvy2 pvy3 pvy4
    rby1 rby2 rby3 rcy1 rey1 rey2 rhy1 rhy2 rvy1 rvy2 rvy3 rvy4 rvy5 rvy6 pty1 pty2
    qbz1 qbz2 qbz3 qbz4 qbz5 qbz9 qbz10 qcz1 qdz1 qdz2 qdz3 qdz4 qdz6 qdz7 qdz8 qdz9
    qez1 qez2 qez3 qez4 qez5 qhz1 qhz2 qhz3 qhz4 ssz1 ssz2 ssz3 ssz4
    vertical_stiffness vertical_damping fzmin breff dreff freff qsy1 qsy2 qsy3 qsy4
"""
_ZERO_IN_6 = """
    inflpres nompres presmin presmax ppx1 ppx2 ppx3 ppx4 ppy1 ppy2 ppy3 ppy4 ppy5 ppz1 ppz2 pfz1
    pky5 pky6 pky7 pey5 rbx3 rby4 qdz10 qdz11 qsy5 qsy6 qsy8 q_v1 lmuv
    longitudinal_stiffness lateral_stiffness pcfx1 pcfx2 pcfx3 pcfy1 pcfy2 pcfy3
"""
ONLY_IN_6 = {*_ZERO_IN_6.split(), "pky4", "qsy7", "q_re0", "lkyc", "lkzc"}
ONLY_IN_5 = {
    "phy3",
    "lgax",
    "lgay",
    "lgaz",
    "lsgkp",
    "lsgal",
    "ptx1",
    "ptx2",
    "ptx3",
    "pty1",
    "pty2",
}
_OTHERS = {
    "fittyp": 52.0,
    "use_mode": 4.0,
    "side": 1.0,  # of the car, for which the coefficients hold: 1 left, -1 right
    "vxlow": 1.0,
    "kpumin": -1.5,
    "kpumax": 1.5,
    "alpmin": -1.5708,
    "alpmax": 1.5708,
    "cammin": -0.3,
    "cammax": 0.3,
    "pky4": 2.0,
    "qsy7": 1.0,
}
_ABOVE_ZERO = {"fzmax": 1e7, "longvl": 16.7, "q_re0": 1.0}
_FIELDS: dict[str, Any] = {
    **{name: (float, Field(gt=0)) for name in _POSITIVE.split()},
    **dict.fromkeys(_SIGNED.split(), (float, ...)),
    **{name: (float, Field(1.0, gt=0)) for name in _SCALING.split()},
    **dict.fromkeys(_FACTORS.split(), (float, 1.0)),
    **dict.fromkeys((_ZERO + _ZERO_IN_6).split(), (float, 0.0)),
    **{name: (float, default) for name, default in _OTHERS.items()},
    **{name: (float, Field(default, gt=0)) for name, default in _ABOVE_ZERO.items()},
}


class _Coefficients(Model):
    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> float: ...

    @model_validator(mode="after")
    def _makes_a_force(self) -> "_Coefficients":
        if zero := [name.upper() for name in (*_SIGNED.split(), "pky4") if not getattr(self, name)]:
            raise ValueError(f"{' and '.join(zero)} must not be zero")
        if self.fzmin >= self.fzmax:
            raise ValueError("FZMIN must be below FZMAX")
        return self

    @property
    def dpi(self) -> float:
        """The pressure's excess over the nominal one, as a share of that."""
        if not (self.nompres > 0 and self.inflpres > 0):
            return 0.0
        return clip(self.inflpres, self.presmin, self.presmax or self.inflpres) / self.nompres - 1

    @property
    def slip_sign(self) -> float:
        """Of the side force at a positive slip angle, in the file's axes: usually -1."""
        return copysign(1.0, self.pky1 * self.pky2 * self.pky4)

    @property
    def carcass_stiffness(self) -> float:
        """The vertical one at this pressure, in N/m; 0 if the file has none."""
        return self.vertical_stiffness * (1 + self.pfz1 * self.dpi)

    @property
    def combines(self) -> float:
        """Whether the slip in one direction takes from the force in the other."""
        return abs(self.use_mode) % 10 == 4

    @property
    def weighted(self) -> float:
        """Whether it has the coefficients for that; if not, the friction ellipse serves."""
        return bool(self.combines and self.rbx1 and self.rby1)

    @property
    def relaxes_by_carcass(self) -> float:
        return (
            abs(self.use_mode) >= 10 and self.longitudinal_stiffness * self.lateral_stiffness != 0
        )

    @property
    def relaxes_by_fit(self) -> float:
        fitted = abs(self.use_mode) >= 10 and self.ptx1 * self.pty1 * self.pty2 != 0
        return fitted and not self.relaxes_by_carcass


if TYPE_CHECKING:

    class TyreProperties(_Coefficients): ...

else:
    TyreProperties = create_model(
        "TyreProperties", __base__=_Coefficients, __module__=__name__, **_FIELDS
    )


def is_mf6(p: TyreProperties) -> bool:
    return p.fittyp > 60.0


def fitted_load(p: TyreProperties, load: float) -> float:
    """The nearest load within the file's range, and above zero."""
    return clip(load, max(p.fzmin, LEAST_LOAD), p.fzmax)


def cornering_stiffness(p: TyreProperties, load: float, camber: float = 0.0) -> float:
    """In N/rad, and with the file's sign: usually negative."""
    nominal = p.fnomin * p.lfzo
    peak_load = (p.pky2 + p.pky5 * camber * camber) * (1.0 + p.ppy2 * p.dpi) * nominal
    upright = p.pky1 * nominal * sin(p.pky4 * atan(load / peak_load)) * p.lky
    return upright * (1.0 + p.ppy1 * p.dpi) * (1.0 - p.pky3 * abs(camber))


def slip_stiffness(p: TyreProperties, load: float) -> float:
    """The longitudinal one, in N."""
    dfz = load / (p.fnomin * p.lfzo) - 1.0
    nominal = load * (p.pkx1 + p.pkx2 * dfz) * exp(p.pkx3 * dfz) * p.lkx
    return nominal * (1.0 + p.dpi * (p.ppx1 + p.ppx2 * p.dpi))


def side_friction(p: TyreProperties, dfz: float) -> float:
    """Upright, and before scaling. `dfz` is the load's excess over the nominal, as a share."""
    return (p.pdy1 + p.pdy2 * dfz) * (1.0 + p.dpi * (p.ppy3 + p.ppy4 * p.dpi))


def camber_stiffness(p: TyreProperties, load: float, dfz: float) -> float:
    """That of MF 6, in N/rad."""
    return load * (p.pky6 + p.pky7 * dfz) * (1.0 + p.ppy5 * p.dpi) * p.lkyc


def rolling_radius(p: TyreProperties, load: float, spin: float) -> float:
    """In m. Without the file's own curve, a third of the tyre's deflection is taken off."""
    free = p.unloaded_radius * (p.q_re0 + p.q_v1 * (spin * p.unloaded_radius / p.longvl) ** 2)
    springy = p.carcass_stiffness > 0.0
    if not any_of(springy):
        return free
    share = load / p.fnomin
    bent = p.dreff * atan(p.breff * share) + p.freff * share
    deflection = p.fnomin / p.carcass_stiffness * where(bent, bent, share / 3.0)
    return free - where(springy, deflection, 0.0)


def _power(base: float, exponent: float) -> float:
    return float(base**exponent)


def rolling_torque(
    p: TyreProperties, load: float, force_x: float, speed: float, camber: float
) -> float:
    """The size of the rolling resistance, in N m."""
    loaded = load > 0.0
    if not any_of(loaded):
        return 0.0
    share, pace = load / p.fnomin, abs(speed) / p.longvl
    factor = p.qsy1 + p.qsy2 * force_x / p.fnomin + p.qsy3 * pace + p.qsy4 * (pace**2) ** 2
    factor += (p.qsy5 + p.qsy6 * share) * camber * camber
    if any_of((p.qsy7 != 1.0) | (p.qsy8 != 0.0)):
        share = one_by_one(_power, share, p.qsy7) * one_by_one(_power, 1.0 + p.dpi, p.qsy8)
    return where(loaded, abs(factor * p.unloaded_radius * p.fnomin * share * p.lmy), 0.0)


def brush_twin(p: TyreProperties) -> dict[str, float]:
    """The brush tyre that is closest at the nominal load, which is what the controllers know."""
    load = p.fnomin * p.lfzo
    stiffness, lighter = (abs(cornering_stiffness(p, share * load)) for share in (1.0, 0.5))
    leaning = camber_stiffness(p, load, 0.0) if is_mf6(p) else p.pvy3 * load
    friction = min(abs(side_friction(p, 0.0)) * p.lmuy, 3.0)  # a test rig's belt may give more
    twin = {
        "stiffness": stiffness,
        "nominal_load": load,
        "load_sensitivity": min(max(2 * (2 * lighter / stiffness - 1), 0.0), 1.0),
        "static_friction": friction,
        "sliding_friction": friction,
        "camber_ratio": min(abs(p.phy3 + leaning / cornering_stiffness(p, load)), 1.0),
        "pneumatic_trail": abs(p.qdz1 * (1 - p.ppz1 * p.dpi)) * p.unloaded_radius * p.ltr,
    }
    if p.vertical_stiffness:
        twin |= {"vertical_stiffness": p.carcass_stiffness, "vertical_damping": p.vertical_damping}
    return twin


def _carcass_lengths(
    p: TyreProperties, load: float, dfz: float, lean: float
) -> tuple[float, float]:
    """Those of MF 6: each slip stiffness over the carcass's."""
    along = p.longitudinal_stiffness * (1.0 + dfz * (p.pcfx1 + p.pcfx2 * dfz))
    across = p.lateral_stiffness * (1.0 + dfz * (p.pcfy1 + p.pcfy2 * dfz))
    return (
        slip_stiffness(p, load) / max(along * (1.0 + p.pcfx3 * p.dpi), load),
        abs(cornering_stiffness(p, load, lean)) / max(across * (1.0 + p.pcfy3 * p.dpi), load),
    )


def _fitted_lengths(p: TyreProperties, load: float, dfz: float, lean: float) -> tuple[float, float]:
    """Those of MF 5.2."""
    nominal, radius = p.fnomin * p.lfzo, p.unloaded_radius
    along = load / nominal * (p.ptx1 + p.ptx2 * dfz) * exp(-p.ptx3 * dfz) * p.lsgkp
    across = p.pty1 * sin(2.0 * atan(load / (p.pty2 * nominal))) * (1.0 - p.pky3 * abs(lean))
    return along * radius, across * radius * p.lfzo * p.lsgal


def relaxation_lengths(p: TyreProperties, load: float, lean: float) -> tuple[float, float]:
    """Longitudinal and lateral, in m; zero where the file has no relaxation."""
    load, carcass, fit = fitted_load(p, load), p.relaxes_by_carcass, p.relaxes_by_fit
    dfz = load / (p.fnomin * p.lfzo) - 1.0
    along = across = 0.0
    if any_of(carcass):
        x, y = _carcass_lengths(p, load, dfz, lean)
        along, across = where(carcass, max(x, 0.01), 0.0), where(carcass, max(y, 0.01), 0.0)
    if any_of(fit):
        x, y = _fitted_lengths(p, load, dfz, lean)
        along, across = where(fit, max(x, 0.01), along), where(fit, max(y, 0.01), across)
    return along, across
