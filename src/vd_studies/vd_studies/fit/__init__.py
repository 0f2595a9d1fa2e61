"""Identifies a car, and the calibration of its logs, by least squares on replays of them."""

from vd_studies.fit.single import Fit
from vd_studies.fit.trial import WEIGHTS, WORST
from vd_studies.fit.unknowns import DEFAULT, Unknown, unknown

__all__ = ["DEFAULT", "WEIGHTS", "WORST", "Fit", "Unknown", "unknown"]
