"""Values that no car can reach: single ones, which are glitches, and whole channels of them."""

import numpy as np
from numpy.typing import NDArray

from vd_analysis.logs.derived import FASTEST
from vd_analysis.logs.map_file import (
    CHASSIS,
    FRONT_WHEELS,
    HAND_ANGLE,
    PLACE,
    ROAD_WHEEL_ANGLE,
    suite_columns,
)
from vd_analysis.logs.reading import Reading
from vd_analysis.signals import Signal
from vd_core.errors import counted

# The greatest size of each signal, in SI. For the rest, the messages' own ranges hold.
REACH = {
    CHASSIS + "vx": FASTEST,
    CHASSIS + "vy": 100.0,
    CHASSIS + "yaw_rate": 12.0,
    HAND_ANGLE: 25.0,
}
REACH |= {CHASSIS + "ax": 100.0, CHASSIS + "ay": 100.0, CHASSIS + "az": 200.0}
REACH |= dict.fromkeys((ROAD_WHEEL_ANGLE, *FRONT_WHEELS), 1.6)
# A leap to one side and back that no car makes: its least size, and how fast it is at least.
_LEAPS = {CHASSIS + "vx": (5.0, 100.0), PLACE + "x": (30.0, 300.0), PLACE + "y": (30.0, 300.0)}
_LEAPS |= {CHASSIS + "yaw_rate": (1.0, 20.0), HAND_ANGLE: (3.0, 60.0), ROAD_WHEEL_ANGLE: (0.3, 6.0)}
FEW, SOME = 0.01, 0.3  # shares of a channel's samples


def limits() -> dict[str, tuple[float, float]]:
    ranges = {name: (column.low, column.high) for name, column in suite_columns().items()}
    return ranges | {name: (-size, size) for name, size in REACH.items()}


def _drop(reading: Reading, name: str, signal: Signal, wild: NDArray[np.bool_]) -> None:
    first, unit = int(wild.argmax()), reading.run.signals.unit(name)
    label = reading.label(name) if name in reading.origins else "the path"
    reading.run.notes.append(
        f"Left out of {label}: {counted(wild.sum(), 'value')} that no car can reach, first "
        f"{signal.value[first]:.4g} {unit} at {signal.time[first]:.2f} s."
    )
    reading.change(name, Signal(signal.time[~wild], signal.value[~wild]))


def _leaps(signal: Signal, size: float, speed: float) -> NDArray[np.bool_]:
    """Single samples that are far from both their neighbours, on the same side."""
    steps = np.diff(signal.value)
    size = max(size, 20 * float(np.median(np.abs(steps))))  # which noise in any unit is not
    sudden = np.abs(steps) > np.maximum(size, speed * np.diff(signal.time))
    return np.pad(sudden[:-1] & sudden[1:] & (steps[:-1] * steps[1:] < 0), 1)


def drop_glitches(reading: Reading) -> None:
    """Codes such as 0xFFFF lie far from all true values, which tells them from a wrong unit."""
    ranges = limits()
    for name in dict.fromkeys([*reading.origins, *reading.run.derived]):
        if name not in ranges or not (signal := reading.get(name)) or len(signal.time) < 3:
            continue
        wild = (signal.value < ranges[name][0]) | (signal.value > ranges[name][1])
        sizes = np.abs(signal.value)
        if not (0 < wild.mean() <= SOME and sizes[wild].min() > 1.5 * sizes[~wild].max()):
            wild[:] = False
        if name in _LEAPS and (leaps := _leaps(signal, *_LEAPS[name])).mean() <= SOME / 3:
            wild |= leaps
        if wild.any():
            _drop(reading, name, signal, wild)


def drop_impossible(reading: Reading) -> None:
    ranges = limits()
    for name in [name for name in reading.origins if name in ranges]:
        if not (signal := reading.get(name)):
            continue
        low, high = ranges[name]
        if (wild := (signal.value < low) | (signal.value > high)).mean() > FEW:
            worst = signal.value[np.abs(signal.value).argmax()]
            reading.leave_out(
                name,
                f"{reading.label(name)} is left out: it comes to {worst:.4g} "
                f"{reading.run.signals.unit(name)}, which no car can reach; check its unit.",
            )
        elif wild.any():
            _drop(reading, name, signal, wild)
