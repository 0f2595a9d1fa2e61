"""Random road profiles after ISO 8608."""

from functools import lru_cache
from math import floor
from typing import Annotated

import numpy as np

from vd_core.records import Array, Record, Shape

SPACING, POINTS = 0.025, 2**17  # m; the road repeats after 3.3 km
LOWEST, HIGHEST = 0.011, 2.83  # cycles/m
REFERENCE, CLASS_A = 0.1, 16e-6  # cycles/m, and m^3 there; each class has four times the last
TRACK_DISTANCE = 1.5  # m; waves much longer than this lift both tracks together


class Tracks(Record):
    height: Annotated[Array, Shape(2, POINTS)]


@lru_cache(maxsize=2)
def generate(road_class: str, seed: int) -> Tracks:
    """The left and the right track: every wave has its class's amplitude and a random phase."""
    frequency = np.fft.rfftfreq(POINTS, SPACING)
    used = (frequency >= LOWEST) & (frequency <= HIGHEST)
    density = np.zeros(len(frequency))
    density[used] = (
        CLASS_A * 4 ** "ABCDEFGH".index(road_class) * (frequency[used] / REFERENCE) ** -2
    )
    common, apart = np.random.default_rng(seed).uniform(-np.pi, np.pi, (2, len(frequency)))
    phases = common, common + apart * np.minimum(1, 2 * TRACK_DISTANCE * frequency)
    waves = np.sqrt(2 * density * frequency[1]) * np.exp(1j * np.array(phases))
    return Tracks(height=np.fft.irfft(waves * POINTS / 2, POINTS))


def roughness_at(tracks: Tracks, side: int, distance: float) -> float:
    index = floor(distance / SPACING)
    before, after = tracks.height[side, index % POINTS], tracks.height[side, (index + 1) % POINTS]
    return float(before + (distance / SPACING - index) * (after - before))
