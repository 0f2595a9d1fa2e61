"""Latitude and longitude as a place on a flat map."""

from math import radians

import numpy as np

from vd_core.records import Array

EQUATOR, ECCENTRICITY_SQUARED = 6_378_137.0, 6.694_38e-3  # WGS 84


def local_place(latitude: Array, longitude: Array) -> Array:
    """Metres east and north of the first point, as x + i y, from degrees."""
    there = radians(latitude[0])
    flattened = 1 - ECCENTRICITY_SQUARED * np.sin(there) ** 2
    east = np.radians((longitude - longitude[0] + 180) % 360 - 180) * np.cos(np.radians(latitude))
    north = np.radians(latitude - latitude[0]) * (1 - ECCENTRICITY_SQUARED) / flattened
    return np.asarray(EQUATOR / np.sqrt(flattened) * (east + 1j * north))
