"""How data sheets write a tyre's size, a weight split and a driveline."""

import re
from typing import NamedTuple

from vd_core.errors import suggest
from vd_core.files.quantities import read_quantity

INCH = 0.0254
_N = r"(\d+(?:\.\d+)?)"
_RIM = rf" ?(?:-|[HVZ]?RF?|[BD]|/) ?{_N}(?![\d.]).*"
UNSTATED_ASPECT = 82  # per cent, as of 185R14


class Layout(NamedTuple):
    driven: tuple[str, ...]  # the axles that have motors; none for one engine that drives both
    front_weight: float
    electric: bool = False
    each_wheel: bool = False


_BOTH = ("front", "rear")
_LAYOUTS = {
    "fwd ff front frontwheeldrive": Layout(("front",), 0.6),
    "rwd fr rear rearwheeldrive": Layout(("rear",), 0.52),
    "mr midengine": Layout(("rear",), 0.43),
    "rr rearengine": Layout(("rear",), 0.39),
    "awd 4wd 4x4 all allwheeldrive fourwheeldrive": Layout((), 0.55),
    "ev-fwd fwdev electricfwd frontmotor": Layout(("front",), 0.56, True),
    "ev-rwd rwdev electricrwd rearmotor ev electric": Layout(("rear",), 0.48, True),
    "ev-awd awdev electricawd dualmotor twomotors": Layout(_BOTH, 0.5, True),
    "two-front-motors frontmotors": Layout(("front",), 0.56, True, True),
    "two-rear-motors rearmotors": Layout(("rear",), 0.48, True, True),
    "four-motors 4motors fourmotor quadmotor hubmotors inwheel": Layout(_BOTH, 0.5, True, True),
}
LAYOUTS = [names.split()[0] for names in _LAYOUTS]


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def read_layout(text: str) -> Layout:
    for names, layout in _LAYOUTS.items():
        if _letters(text) in map(_letters, names.split()):
            return layout
    raise ValueError(f"no layout is called {text!r:.60}; {suggest(text, LAYOUTS)}")


def read_split(text: str) -> float:
    """The front axle's share, from `0.6`, `60`, `60%`, `60/40`, or the axles' `780 kg/520 kg`."""
    parts = [part.strip(" FRfr") for part in re.split(r"[/:]|(?<=\d)-", text)]
    if len(parts) == 2:
        front, rear = (read_quantity(part.rstrip("% "), "kg") for part in parts)
        if 2 < front + rear < 130 and abs(front + rear - 100) > 1 and "k" not in text:
            raise ValueError(f"the shares in {text} do not add up to 100")
        share = front / (front + rear) if min(front, rear) > 0 else 0.0
    else:
        share = read_quantity(text, "1")
        share /= 100 if share > 1 and "%" not in text else 1
    if not 0.15 <= share <= 0.85:
        raise ValueError(f"{text} is not from 15 to 85 % on the front; write it as 60 % or 60/40")
    return share


def tyre_diameter(text: str) -> float:
    """Unloaded, in m."""
    size = re.sub(r"^(P|LT|T|ST) ?", "", text.strip().upper().replace(",", "."))
    size = re.sub(" ?[X\u00d7*] ?", "X", " ".join(size.split()))
    if found := re.fullmatch(rf"(\d{{3}})(?:[/ -] ?(\d{{2,3}}))?(?:{_RIM}| {_N}.*)", size):
        width, second = float(found[1]), float(found[2] or UNSTATED_ASPECT)
        if second > 200:  # a racing size, as 305/720R18, gives the diameter
            return second / 1000
        return float(found[3] or found[4]) * INCH + 2 * width * second / 1e5
    if found := re.fullmatch(rf"(\d\d)/(\d\d){_RIM}", size):  # and as 30/68-18, in cm
        return float(found[2]) / 100
    if found := re.fullmatch(rf"{_N}[X/]{_N}(?:{_RIM})?", size):
        return max(float(found[1]), float(found[2])) * INCH  # some makers put the width first
    if found := re.fullmatch(rf"(\d\d?(?:\.\d+)?){_RIM}", size):
        return (float(found[2]) + 2 * 0.92 * float(found[1])) * INCH
    raise ValueError(f"cannot read {text!r:.60}; write a size such as 205/55R16 or 18x7.5-10")
