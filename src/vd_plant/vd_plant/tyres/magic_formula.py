"""The Magic Formula tyre, in the symbols of its manuals: 5.2 (Pacejka 2002), 6.1 and 6.2 (2012).

The coefficients that only MF 6 has are neutral in an older tyre, so most lines serve both.
Inside, slip angle and camber have the signs of the .tir file's own axes (TYDEX W).
"""

from math import atan, copysign, cos, pi, sin, sqrt, tan

from vd_core.car.friction import magic_formula
from vd_core.car.tyre_properties import (
    LEAST_LOAD,
    TyreProperties,
    camber_stiffness,
    cornering_stiffness,
    fitted_load,
    is_mf6,
    side_friction,
    slip_stiffness,
)
from vd_core.engine.lanes import any_of, where
from vd_core.numerics import clip
from vd_core.records import Record

STEEPEST = 1.55  # rad; MF 6 takes the slip angle's tangent, which must stay finite


class Curve(Record):
    """y = D sin(C atan(B x - E (B x - atan(B x)))) + SV, at x = slip + SH; K is B C D."""

    k: float
    c: float
    d: float
    e: float
    x: float
    sv: float


class Working(Record):
    """What the forces leave behind for the aligning torque."""

    long: Curve
    side: Curve
    mirror: float
    load: float  # within the file's range
    scale: float  # the true load over that
    dfz: float
    kappa: float
    alpha: float
    gamma: float
    fx: float
    fy: float
    induced: float  # the part of fy that longitudinal slip causes
    trailing: float  # the part of fy that acts at the pneumatic trail


def _longitudinal(p: TyreProperties, w: Working, road: float, rolling: float) -> None:
    curve, dfz, gamma = w.long, w.dfz, w.gamma * p.lgax
    curve.x = w.kappa + rolling * (p.phx1 + p.phx2 * dfz) * p.lhx
    curve.c = p.pcx1 * p.lcx
    friction = (p.pdx1 + p.pdx2 * dfz) * (1.0 - p.pdx3 * gamma * gamma) * p.lmux
    friction *= 1.0 + p.dpi * (p.ppx3 + p.ppx4 * p.dpi)
    curve.d = max(friction * copysign(1.0, p.pdx1), 0.01) * road * w.load
    curvature = p.pex1 + dfz * (p.pex2 + p.pex3 * dfz)
    curve.e = min(curvature * (1.0 - p.pex4 * copysign(1.0, curve.x)) * p.lex, 1.0)
    curve.k = slip_stiffness(p, w.load)
    curve.sv = rolling * w.load * (p.pvx1 + p.pvx2 * dfz) * p.lvx * p.lmux * road


def _lateral(p: TyreProperties, w: Working, camber: float, road: float, rolling: float) -> None:
    curve, dfz, gamma = w.side, w.dfz, camber * p.lgay
    curve.k = cornering_stiffness(p, w.load, gamma)
    lifted = (p.pvy3 + p.pvy4 * dfz) * gamma * p.lkyc
    curve.sv = rolling * w.load * ((p.pvy1 + p.pvy2 * dfz) * p.lvy + lifted) * p.lmuy * road
    shifted = p.phy3 * gamma
    if any_of(is_mf6(p)):  # the two shifts together give the camber stiffness
        thrust = camber_stiffness(p, w.load, dfz) * gamma
        shifted = where(is_mf6(p), (thrust - w.load * lifted * p.lmuy * road) / curve.k, shifted)
    curve.x = w.alpha + rolling * ((p.phy1 + p.phy2 * dfz) * p.lhy + shifted)
    curve.c = p.pcy1 * p.lcy
    friction = side_friction(p, dfz) * (1.0 - p.pdy3 * gamma * gamma) * p.lmuy
    curve.d = max(friction * copysign(1.0, p.pdy1), 0.01) * road * w.load
    asymmetry = (p.pey3 + p.pey4 * gamma) * copysign(1.0, curve.x) - p.pey5 * gamma * gamma
    curve.e = min((p.pey1 + p.pey2 * dfz) * (1.0 - asymmetry) * p.ley, 1.0)


def _pure(curve: Curve, x: float) -> float:
    return magic_formula(curve.k / (curve.c * curve.d), curve.c, curve.d, curve.e, x)


def _cos_atan(x: float) -> float:
    return 1.0 / sqrt(1.0 + x * x)


def _cosine_form(b: float, c: float, e: float, x: float) -> float:
    return cos(c * atan(b * x - e * (b * x - atan(b * x))))


def _weight(b: float, c: float, e: float, slip: float, shift: float) -> float:
    e = min(e, 1.0)
    return max(0.0, _cosine_form(b, c, e, slip + shift) / _cosine_form(b, c, e, shift))


def _side_weight(p: TyreProperties, w: Working, gamma: float) -> float:
    """What longitudinal slip leaves of the side force."""
    b = (p.rby1 + p.rby4 * gamma * gamma) * p.lyka / sqrt(1.0 + (p.rby2 * (w.alpha - p.rby3)) ** 2)
    return _weight(b, p.rcy1, p.rey1 + p.rey2 * w.dfz, w.kappa, p.rhy1 + p.rhy2 * w.dfz)


def _combine(p: TyreProperties, w: Working, gamma: float) -> None:
    b = (p.rbx1 + p.rbx3 * gamma * gamma) * p.lxal / sqrt(1.0 + (p.rbx2 * w.kappa) ** 2)
    w.fx *= where(p.weighted, _weight(b, p.rcx1, p.rex1 + p.rex2 * w.dfz, w.alpha, p.rhx1), 1.0)
    w.fy *= where(p.weighted, _side_weight(p, w, gamma), 1.0)
    induces = p.weighted * p.rvy6
    if any_of(induces):
        peak = copysign(w.side.d, p.pdy1) * (p.rvy1 + p.rvy2 * w.dfz + p.rvy3 * gamma)
        shape = _cos_atan(p.rvy4 * w.alpha) * sin(p.rvy5 * atan(p.rvy6 * w.kappa))
        w.induced = where(induces, peak * shape * p.lvyka, 0.0)
        w.fy += w.induced


def _read_curves(p: TyreProperties, w: Working) -> None:
    """With no combined-slip coefficients, both curves are read at the joint slip, and shared."""
    long, side, elliptic = w.long, w.side, p.combines > p.weighted
    x, y, x_share, y_share = long.x, side.x, 1.0, 1.0
    if any_of(elliptic):
        along, across = abs(x * (long.k / long.d)), abs(y * (side.k / side.d))
        joint = max(sqrt(along * along + across * across), 1e-12)
        x = where(elliptic, copysign(joint * (long.d / long.k), x), x)
        y = where(elliptic, copysign(joint * (side.d / side.k), y), y)
        x_share, y_share = where(elliptic, along / joint, 1.0), where(elliptic, across / joint, 1.0)
    w.fx, w.fy = _pure(long, x) * x_share + long.sv, _pure(side, y) * y_share + side.sv


def _take_inputs(
    p: TyreProperties, w: Working, load: float, slip_x: float, slip_y: float, lean: float
) -> None:
    """Each stops at the end of the file's range."""
    w.load = fitted_load(p, load)
    w.scale = where(load > LEAST_LOAD, load / w.load, 0.0)
    w.dfz = w.load / (p.fnomin * p.lfzo) - 1.0
    w.kappa = clip(slip_x, p.kpumin, p.kpumax)
    w.alpha = clip(w.mirror * p.slip_sign * atan(slip_y), p.alpmin, p.alpmax)
    w.gamma = clip(-w.mirror * lean, p.cammin, p.cammax)
    if any_of(is_mf6(p)):
        w.alpha = where(is_mf6(p), tan(clip(w.alpha, -STEEPEST, STEEPEST)), w.alpha)


def _camber(p: TyreProperties, w: Working) -> float:
    return where(is_mf6(p), sin(w.gamma), w.gamma) if any_of(is_mf6(p)) else w.gamma


def forces(
    p: TyreProperties,
    w: Working,
    side: float,
    load: float,
    road: float,
    slip_x: float,
    slip_y: float,
    lean: float,
    speed: float,
) -> tuple[float, float]:
    """Forward and leftward force in N, on a `side` of the car (1 left, -1 right).

    Slips are the suite's, over the hub's `speed`; `lean` is to the left. The curves' offsets need
    a rolling tyre, so they fade out towards rest. Beyond the file's range of loads, the tyre is
    that at the end of the range, scaled by the load.
    """
    w.mirror = side * p.side * copysign(1.0, p.use_mode)
    _take_inputs(p, w, load, slip_x, slip_y, lean)
    rolling, gamma = min(1.0, abs(speed) / max(p.vxlow, 0.5)), _camber(p, w)
    if any_of(p.lmuv):
        road /= 1.0 + abs(p.lmuv * speed) * sqrt(w.kappa**2 + w.alpha**2) / p.longvl
    upright, trails_upright = 0.0, is_mf6(p) & (p.weighted > 0.0)
    if any_of(trails_upright):  # its trail is that of the force without camber
        _lateral(p, w, 0.0, road, rolling)
        upright = (_pure(w.side, w.side.x) + w.side.sv) * _side_weight(p, w, 0.0)
    _longitudinal(p, w, road, rolling)
    _lateral(p, w, gamma, road, rolling)
    _read_curves(p, w)
    w.induced = 0.0
    if any_of(p.weighted):
        _combine(p, w, gamma)
    w.trailing = where(trails_upright, upright, w.fy - w.induced)
    return w.scale * w.fx, w.scale * w.mirror * w.fy


def _equivalent(alpha: float, along: float) -> float:
    """The slip angle that stands for this one and the longitudinal slip together."""
    return atan(sqrt(tan(clip(alpha, -pi / 2, pi / 2)) ** 2 + along * along))


def _trail(p: TyreProperties, w: Working, gamma: float, stiffness: float, along: float) -> float:
    dfz = w.dfz
    alpha = w.alpha + p.qhz1 + p.qhz2 * dfz + (p.qhz3 + p.qhz4 * dfz) * gamma
    b = p.qbz1 + dfz * (p.qbz2 + p.qbz3 * dfz)
    b = b * (1.0 + p.qbz4 * gamma + p.qbz5 * abs(gamma)) * stiffness
    asymmetry = (p.qez4 + p.qez5 * gamma) * 2.0 / pi * atan(b * p.qcz1 * alpha)
    e = min((p.qez1 + dfz * (p.qez2 + p.qez3 * dfz)) * (1.0 + asymmetry), 1.0)
    d = w.load * (p.qdz1 + p.qdz2 * dfz) * (1.0 + gamma * (p.qdz3 + p.qdz4 * gamma))
    d = d * p.unloaded_radius / (p.fnomin * p.lfzo) * (1.0 - p.ppz1 * p.dpi)
    return d * p.ltr * _cosine_form(b, p.qcz1, e, _equivalent(alpha, along))


def _residual(
    p: TyreProperties, w: Working, gamma: float, stiffness: float, along: float, road: float
) -> float:
    alpha = _equivalent(w.side.x + w.side.sv / w.side.k, along)
    b = p.qbz9 * stiffness + p.qbz10 * w.side.k / copysign(w.side.d, p.pdy1)
    leaning = (p.qdz8 + p.qdz9 * w.dfz) * (1.0 + p.ppz2 * p.dpi)
    leaning += (p.qdz10 + p.qdz11 * w.dfz) * abs(gamma)
    d = (p.qdz6 + p.qdz7 * w.dfz) * p.lres + leaning * gamma * p.lkzc
    return w.load * d * p.unloaded_radius * p.lmuy * road * _cos_atan(b * alpha)


def aligning_torque(p: TyreProperties, w: Working, road: float, speed: float) -> float:
    """In N m, for the last call of `forces`: trail, residual torque, and the lever of fx."""
    gamma, nominal = _camber(p, w) * p.lgaz, p.fnomin * p.lfzo
    stiffness = p.lky / (p.lmuy * road)
    along = where(p.combines, w.kappa * w.long.k / w.side.k, 0.0)
    residual = _residual(p, w, gamma, stiffness, along, road)
    torque = residual - _trail(p, w, gamma, stiffness, along) * w.trailing
    cosine = where(is_mf6(p), _cos_atan(w.alpha), cos(w.alpha))
    torque *= clip(speed / max(p.vxlow, 0.5), -1.0, 1.0) * cosine
    lever = p.ssz1 + p.ssz2 * w.fy / nominal + (p.ssz3 + p.ssz4 * w.dfz) * w.gamma
    torque += where(p.combines, lever * p.unloaded_radius * p.ls * w.fx, 0.0)
    return w.scale * w.mirror * torque
