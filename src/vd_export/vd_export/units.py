"""The units of message fields, in terms of SI's base units."""

import re
from collections import Counter

from vd_core.ros.messages import Column

_BASES = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")
_SYMBOLS: dict[str, dict[str, int]] = {base: {base: 1} for base in _BASES} | {
    "1": {},
    "Hz": {"s": -1},
    "N": {"kg": 1, "m": 1, "s": -2},
    "Pa": {"kg": 1, "m": -1, "s": -2},
    "J": {"kg": 1, "m": 2, "s": -2},
    "W": {"kg": 1, "m": 2, "s": -3},
    "V": {"kg": 1, "m": 2, "s": -3, "A": -1},
}
# The units of the quantities that each covariance of ROS's messages is a square matrix of.
_COVARIANCES = {
    "pose.covariance": ("m",) * 3 + ("rad",) * 3,
    "twist.covariance": ("m/s",) * 3 + ("rad/s",) * 3,
    "orientation_covariance": ("rad",) * 3,
    "angular_velocity_covariance": ("rad/s",) * 3,
    "linear_acceleration_covariance": ("m/s^2",) * 3,
}


def exponents_of(unit: str) -> dict[str, int] | None:
    """Of a unit such as `N m s/rad`. None for one that is not made of SI's, without prefixes."""
    exponents: Counter[str] = Counter()
    for index, part in enumerate(unit.split("/")):
        for factor in part.strip("() ").split():
            match = re.fullmatch(r"(\w+)(?:\^(-?\d+))?", factor)
            if not match or match[1] not in _SYMBOLS:
                return None
            power = int(match[2] or 1) * (-1 if index else 1)
            exponents.update({base: own * power for base, own in _SYMBOLS[match[1]].items()})
    return {base: exponents[base] for base in _BASES if exponents[base]}


def unit_of(column: Column) -> str:
    name, _, index = column.name.rstrip("]").partition("[")
    if column.unit or name not in _COVARIANCES:
        return column.unit
    units = _COVARIANCES[name]
    exponents: Counter[str] = Counter()
    for place in divmod(int(index), len(units)):
        exponents.update(exponents_of(units[place]))
    powers = {base: base if abs(n) == 1 else f"{base}^{abs(n)}" for base, n in exponents.items()}
    per_second = f"/{powers.pop('s')}" if "s" in powers else ""
    return " ".join(sorted(powers.values())) + per_second
