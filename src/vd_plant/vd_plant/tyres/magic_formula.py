"""The Magic Formula tyre of PAC2002 and MF 5.2 (Pacejka 2002), in the symbols of its manuals.

Inside, slip angle and camber have the signs of the .tir file's own axes (TYDEX W).
"""

from math import atan, copysign, cos, exp, pi, sin, sqrt, tan

from vd_core.car.friction import magic_formula
from vd_core.car.tyre_properties import TyreProperties, cornering_stiffness
from vd_core.numerics import clip
from vd_core.records import Record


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
    load: float
    dfz: float
    kappa: float
    alpha: float
    gamma: float
    fx: float
    fy: float
    induced: float  # the part of fy that longitudinal slip causes


def _longitudinal(p: TyreProperties, w: Working, road: float, rolling: float) -> None:
    curve, dfz, gamma = w.long, w.dfz, w.gamma * p.lgax
    curve.x = w.kappa + rolling * (p.phx1 + p.phx2 * dfz) * p.lhx
    curve.c = p.pcx1 * p.lcx
    friction = (p.pdx1 + p.pdx2 * dfz) * (1.0 - p.pdx3 * gamma * gamma) * p.lmux
    curve.d = max(friction, 0.01) * road * w.load
    curvature = p.pex1 + dfz * (p.pex2 + p.pex3 * dfz)
    curve.e = min(curvature * (1.0 - p.pex4 * copysign(1.0, curve.x)) * p.lex, 1.0)
    curve.k = w.load * (p.pkx1 + p.pkx2 * dfz) * exp(p.pkx3 * dfz) * p.lkx
    curve.sv = rolling * w.load * (p.pvx1 + p.pvx2 * dfz) * p.lvx * p.lmux * road


def _lateral(p: TyreProperties, w: Working, road: float, rolling: float) -> None:
    curve, dfz, gamma = w.side, w.dfz, w.gamma * p.lgay
    curve.x = w.alpha + rolling * ((p.phy1 + p.phy2 * dfz) * p.lhy + p.phy3 * gamma)
    curve.c = p.pcy1 * p.lcy
    friction = (p.pdy1 + p.pdy2 * dfz) * (1.0 - p.pdy3 * gamma * gamma) * p.lmuy
    curve.d = max(friction * copysign(1.0, p.pdy1), 0.01) * road * w.load
    asymmetry = (p.pey3 + p.pey4 * gamma) * copysign(1.0, curve.x)
    curve.e = min((p.pey1 + p.pey2 * dfz) * (1.0 - asymmetry) * p.ley, 1.0)
    curve.k = cornering_stiffness(p, w.load) * (1.0 - p.pky3 * abs(gamma))
    shift = (p.pvy1 + p.pvy2 * dfz) * p.lvy + (p.pvy3 + p.pvy4 * dfz) * gamma
    curve.sv = rolling * w.load * shift * p.lmuy * road


def _pure(curve: Curve, x: float) -> float:
    return magic_formula(curve.k / (curve.c * curve.d), curve.c, curve.d, curve.e, x)


def _cosine_form(b: float, c: float, e: float, x: float) -> float:
    return cos(c * atan(b * x - e * (b * x - atan(b * x))))


def _weight(b: float, c: float, e: float, slip: float, shift: float) -> float:
    e = min(e, 1.0)
    return max(0.0, _cosine_form(b, c, e, slip + shift) / _cosine_form(b, c, e, shift))


def _combine(p: TyreProperties, w: Working) -> None:
    b = p.rbx1 * p.lxal / sqrt(1.0 + (p.rbx2 * w.kappa) ** 2)
    w.fx *= _weight(b, p.rcx1, p.rex1 + p.rex2 * w.dfz, w.alpha, p.rhx1)
    b = p.rby1 * p.lyka / sqrt(1.0 + (p.rby2 * (w.alpha - p.rby3)) ** 2)
    w.fy *= _weight(b, p.rcy1, p.rey1 + p.rey2 * w.dfz, w.kappa, p.rhy1 + p.rhy2 * w.dfz)
    if p.rvy6 != 0.0:
        peak = w.side.d * (p.rvy1 + p.rvy2 * w.dfz + p.rvy3 * w.gamma) * cos(atan(p.rvy4 * w.alpha))
        w.induced = peak * sin(p.rvy5 * atan(p.rvy6 * w.kappa)) * p.lvyka
        w.fy += w.induced


def _ellipse(w: Working) -> None:
    """With no combined-slip coefficients, both curves are read at the joint slip, and shared."""
    along, across = abs(w.long.x * w.long.k / w.long.d), abs(w.side.x * w.side.k / w.side.d)
    joint = sqrt(along * along + across * across)
    w.fx, w.fy = w.long.sv, w.side.sv
    if along > 1e-12:
        w.fx += _pure(w.long, w.long.x * joint / along) * along / joint
    if across > 1e-12:
        w.fy += _pure(w.side, w.side.x * joint / across) * across / joint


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
    a rolling tyre, so they fade out towards rest.
    """
    w.load = load
    if load <= 1e-6:
        return 0.0, 0.0
    w.mirror = side * p.side * copysign(1.0, p.use_mode)
    w.dfz = min(load, p.fzmax) / (p.fnomin * p.lfzo) - 1.0
    w.kappa = clip(slip_x, p.kpumin, p.kpumax)
    w.alpha = clip(w.mirror * copysign(1.0, p.pky1) * atan(slip_y), p.alpmin, p.alpmax)
    w.gamma = clip(-w.mirror * lean, p.cammin, p.cammax)
    rolling = min(1.0, abs(speed) / max(p.vxlow, 0.5))
    _longitudinal(p, w, road, rolling)
    _lateral(p, w, road, rolling)
    w.induced, combined = 0.0, abs(p.use_mode) % 10.0 == 4.0
    if combined and (p.rbx1 == 0.0 or p.rby1 == 0.0):
        _ellipse(w)
    else:
        w.fx, w.fy = _pure(w.long, w.long.x) + w.long.sv, _pure(w.side, w.side.x) + w.side.sv
        if combined:
            _combine(p, w)
    return w.fx, w.mirror * w.fy


def aligning_torque(p: TyreProperties, w: Working, road: float, speed: float) -> float:
    """In N m, for the last call of `forces`: trail, residual torque, and the lever of fx."""
    if w.load <= 1e-6:
        return 0.0
    dfz, gamma, radius, nominal = w.dfz, w.gamma * p.lgaz, p.unloaded_radius, p.fnomin * p.lfzo
    stiffness, combined = p.lky / (p.lmuy * road), abs(p.use_mode) % 10.0 == 4.0
    along = w.kappa * w.long.k / w.side.k if combined else 0.0

    alpha = w.alpha + p.qhz1 + p.qhz2 * dfz + (p.qhz3 + p.qhz4 * dfz) * gamma
    b = (
        (p.qbz1 + dfz * (p.qbz2 + p.qbz3 * dfz))
        * (1.0 + p.qbz4 * gamma + p.qbz5 * abs(gamma))
        * stiffness
    )
    asymmetry = (p.qez4 + p.qez5 * gamma) * 2.0 / pi * atan(b * p.qcz1 * alpha)
    e = min((p.qez1 + dfz * (p.qez2 + p.qez3 * dfz)) * (1.0 + asymmetry), 1.0)
    d = (
        w.load
        * (p.qdz1 + p.qdz2 * dfz)
        * (1.0 + gamma * (p.qdz3 + p.qdz4 * gamma))
        * radius
        / nominal
    )
    trail = d * p.ltr * _cosine_form(b, p.qcz1, e, atan(sqrt(tan(alpha) ** 2 + along * along)))

    alpha = w.side.x + w.side.sv / w.side.k
    b = p.qbz9 * stiffness + p.qbz10 * w.side.k / w.side.d
    d = (p.qdz6 + p.qdz7 * dfz) * p.lres + (p.qdz8 + p.qdz9 * dfz) * gamma
    equivalent = atan(sqrt(tan(alpha) ** 2 + along * along))
    residual = w.load * d * radius * p.lmuy * road * cos(atan(b * equivalent))

    lever = (p.ssz1 + p.ssz2 * w.fy / nominal + (p.ssz3 + p.ssz4 * dfz) * w.gamma) * radius * p.ls
    rolling = clip(speed / max(p.vxlow, 0.5), -1.0, 1.0) * cos(w.alpha)
    torque = rolling * (residual - trail * (w.fy - w.induced)) + (lever * w.fx if combined else 0.0)
    return w.mirror * torque


def relaxation_lengths(p: TyreProperties, load: float, lean: float) -> tuple[float, float]:
    """Longitudinal and lateral, in m; zero where the file has no relaxation."""
    if abs(p.use_mode) < 10.0 or p.ptx1 * p.pty1 * p.pty2 == 0.0:
        return 0.0, 0.0
    nominal = p.fnomin * p.lfzo
    dfz = min(load, p.fzmax) / nominal - 1.0
    along = load / nominal * (p.ptx1 + p.ptx2 * dfz) * exp(-p.ptx3 * dfz) * p.lsgkp
    across = p.pty1 * sin(2.0 * atan(load / (p.pty2 * nominal))) * (1.0 - p.pky3 * abs(lean))
    radius = p.unloaded_radius
    return max(along * radius, 0.01), max(across * radius * p.lfzo * p.lsgal, 0.01)
