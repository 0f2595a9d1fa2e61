"""The coefficients of a PAC2002 / MF 5.2 tyre, under the names that .tir files give them."""

from math import atan, sin
from typing import TYPE_CHECKING, Any

from pydantic import Field, create_model

from vd_core.schema import Model

_POSITIVE = "fnomin unloaded_radius pcx1 pdx1 pkx1 pcy1 pky2"
REQUIRED = (*_POSITIVE.split(), "pdy1", "pky1")
_SCALING = "lfzo lcx lmux lkx lcy lmuy lky"
_FACTORS = "lex lhx lvx lgax ley lhy lvy lgay ltr lres lgaz lxal lyka lvyka ls lsgkp lsgal"
_ZERO = """
    pdx2 pdx3 pex1 pex2 pex3 pex4 pkx2 pkx3 phx1 phx2 pvx1 pvx2 rbx1 rbx2 rcx1 rex1 rex2 rhx1
    ptx1 ptx2 ptx3 pdy2 pdy3 pey1 pey2 pey3 pey4 pky3 phy1 phy2 phy3 pvy1 pvy2 pvy3 pvy4
    rby1 rby2 rby3 rcy1 rey1 rey2 rhy1 rhy2 rvy1 rvy2 rvy3 rvy4 rvy5 rvy6 pty1 pty2
    qbz1 qbz2 qbz3 qbz4 qbz5 qbz9 qbz10 qcz1 qdz1 qdz2 qdz3 qdz4 qdz6 qdz7 qdz8 qdz9
    qez1 qez2 qez3 qez4 qez5 qhz1 qhz2 qhz3 qhz4 ssz1 ssz2 ssz3 ssz4
    vertical_stiffness vertical_damping
"""
_OTHERS = {
    "use_mode": 4.0,
    "side": 1.0,  # of the car, for which the coefficients hold: 1 left, -1 right
    "vxlow": 1.0,
    "fzmax": 1e7,
    "kpumin": -1.5,
    "kpumax": 1.5,
    "alpmin": -1.5708,
    "alpmax": 1.5708,
    "cammin": -0.3,
    "cammax": 0.3,
}
_FIELDS: dict[str, Any] = {
    **dict.fromkeys(REQUIRED, (float, ...)),
    **{name: (float, Field(gt=0)) for name in _POSITIVE.split()},
    **{name: (float, Field(1.0, gt=0)) for name in _SCALING.split()},
    **dict.fromkeys(_FACTORS.split(), (float, 1.0)),
    **dict.fromkeys(_ZERO.split(), (float, 0.0)),
    **{name: (float, default) for name, default in _OTHERS.items()},
}

if TYPE_CHECKING:

    class TyreProperties(Model):
        def __getattr__(self, name: str) -> float: ...

else:
    TyreProperties = create_model("TyreProperties", __base__=Model, __module__=__name__, **_FIELDS)


def cornering_stiffness(p: TyreProperties, load: float) -> float:
    """Without camber, in N/rad, and with the file's sign: usually negative."""
    nominal = p.fnomin * p.lfzo
    return p.pky1 * nominal * sin(2.0 * atan(load / (p.pky2 * nominal))) * p.lky


def brush_twin(p: TyreProperties) -> dict[str, float]:
    """The brush tyre that is closest at the nominal load, which is what the controllers know."""
    load = p.fnomin * p.lfzo
    stiffness, lighter = (abs(cornering_stiffness(p, share * load)) for share in (1.0, 0.5))
    twin = {
        "stiffness": stiffness,
        "nominal_load": load,
        "load_sensitivity": min(max(2 * (2 * lighter / stiffness - 1), 0.0), 1.0),
        "static_friction": abs(p.pdy1) * p.lmuy,
        "sliding_friction": abs(p.pdy1) * p.lmuy,
        "camber_ratio": min(abs(p.phy3 + p.pvy3 * load / cornering_stiffness(p, load)), 1.0),
        "pneumatic_trail": abs(p.qdz1) * p.unloaded_radius * p.ltr,
    }
    if p.vertical_stiffness:
        twin |= {"vertical_stiffness": p.vertical_stiffness, "vertical_damping": p.vertical_damping}
    return twin
