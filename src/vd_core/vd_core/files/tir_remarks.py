"""What a user should know about a .tir file that can nevertheless be used."""

import re
from collections.abc import Container, Iterator

from vd_core.car.tyre_properties import (
    TyreProperties,
    cornering_stiffness,
    is_mf6,
    rolling_torque,
    slip_stiffness,
)

Entries = dict[str, tuple[int, str]]  # each key's line and value
_RANGES = {"kpu": ("slip ratio", 0.02), "alp": ("slip angle", 0.02), "cam": ("camber", 0.001)}
COLLAPSED = 0.2  # of the stiffness at the nominal load
UNUSED = "not used: "
_EFFECTS = {
    "qsx|ppmx": "overturning moment",
    "qtz|mbelt": "gyroscopic moment",
    "p[a-z]{2}p[0-9]|q[a-z]{2}p[0-9]": "turn slip",
    "l[a-z]{1,4}$": "scaling factors",
    "ip$|ip_nom|inflpres": "pressure, which only MF 6 has",
    "[pqr][a-z]{2,3}[0-9]": "further coefficients",
}


def two_sided(values: dict[str, float]) -> Iterator[str]:
    """A tyre that was measured one way only must still work the other way."""
    for stem, (quantity, least) in _RANGES.items():
        keys = f"{stem}min", f"{stem}max"
        low, high = (values.get(key, TyreProperties.model_fields[key].default) for key in keys)
        if low <= -least and high >= least:
            continue
        stated = f"{keys[0].upper()} to {keys[1].upper()} is {low:g} to {high:g}"
        if (reach := max(abs(low), abs(high))) >= least:
            values |= {keys[0]: -reach, keys[1]: reach}
            yield f"{stated}, which leaves out one sign of {quantity}; ±{reach:g} is used"
        else:
            for key in keys:
                values.pop(key, None)
            yield f"{stated}, which is no range, so {quantity} is not limited"


def believable_loads(p: TyreProperties) -> tuple[TyreProperties, list[str]]:
    """With the range of loads cut to where the fit's stiffnesses have not collapsed.

    Beyond there they change sign, and the tyre would push the way that it slides.
    """
    nominal, ends, found = p.fnomin * p.lfzo, {}, []

    def sound(load: float) -> bool:
        least = COLLAPSED * min(load / nominal, 1.0)
        return all(
            k(p, load) / k(p, nominal) > least for k in (slip_stiffness, cornering_stiffness)
        )

    for key, step, count in (("fzmax", 0.02, 150), ("fzmin", -0.02, 49)):
        loads = (nominal * (1 + step * i) for i in range(1, count + 1))
        if first := next((w for w in loads if p.fzmin < w < p.fzmax and not sound(w)), None):
            ends[key] = end = first - step * nominal
            found.append(
                f"its stiffness collapses beyond {end:.0f} N, so that is its {key.upper()}"
            )
    return p.model_copy(update=ends), found


def cut_off(text: str) -> Iterator[str]:
    if last := re.fullmatch(r"\s*\w+\s*=\s*[-+.\deEdD]*", text.rpartition("\n")[2]):
        yield (
            f"the file ends at '{' '.join(last[0].split()):.40}' with no line end; "
            "check that it is not cut off"
        )


def out_of_range(p: TyreProperties) -> Iterator[str]:
    if p.nompres and p.inflpres and not p.presmin <= p.inflpres <= (p.presmax or p.inflpres):
        yield f"INFLPRES is outside PRESMIN to PRESMAX, so {p.nompres * (1 + p.dpi):g} Pa is used"
    nominal = p.fnomin * p.lfzo
    torque = rolling_torque(p, nominal, 0.0, p.longvl, 0.0)
    if (resistance := torque / (nominal * p.unloaded_radius)) > 0.05:
        yield (
            f"its rolling resistance, {resistance:.2g} of the load, is too much for a tyre on a "
            "road; with the tyre's rolling_from_file: false, the vehicle's is used"
        )
    if p.fzmin > nominal / 2 or p.fzmax < 1.5 * nominal:
        yield (
            f"FZMIN to FZMAX is only {p.fzmin:g} to {p.fzmax:g} N; beyond that, forces are those "
            "at the end of the range, scaled by the load"
        )


def missing(p: TyreProperties) -> Iterator[str]:
    if not (p.rbx1 and p.rby1):
        yield "RBX1 or RBY1 is missing, so combined slip follows the friction ellipse"
    if not p.qdz1:
        yield "QDZ1 is missing, so there is no pneumatic trail"
    lags = (
        ("longitudinal_stiffness", "lateral_stiffness") if is_mf6(p) else ("ptx1", "pty1", "pty2")
    )
    if abs(p.use_mode) > 10 and not all(getattr(p, key) for key in lags):
        yield f"{' or '.join(map(str.upper, lags))} is missing, so there is no relaxation"


def unused(entries: Entries, used: Container[str]) -> Iterator[str]:
    """Those that would have an effect: a scaling factor other than 1, or another other than 0."""
    unused = [
        key
        for key, (_, text) in entries.items()
        if key not in used
        and not re.fullmatch(r"\+?1(\.0*)?(e[-+]?0+)?" if key[0] == "l" else r"[-+0.e]*", text)
    ]
    for pattern, effect in _EFFECTS.items():
        if keys := [key for key in unused if re.match(pattern, key)]:
            yield f"{UNUSED}{effect}: {' '.join(keys).upper():.200}"
            unused = [key for key in unused if key not in keys]
