from math import exp, log, pi, sqrt

import numpy as np
import pytest

from vd_analysis.analyses.response import Response
from vd_analysis.figures import MAX_POINTS, line
from vd_analysis.signals import Signal

TIME = np.arange(0, 8, 0.001)
SINCE = np.maximum(TIME - 1, 0)


@pytest.mark.parametrize("size", [2, -2])
def test_first_order_rise_time(size):
    response = Response.of(Signal(TIME, 5 + size * (1 - np.exp(-SINCE / 0.2))), 1)
    assert response.time_to(0.9) - response.time_to(0.1) == pytest.approx(0.2 * log(9), rel=1e-4)
    assert response.overshoot == pytest.approx(0, abs=1e-6)


def test_second_order_overshoot():
    zeta, root = 0.3, sqrt(1 - 0.3**2)
    swing = np.cos(10 * root * SINCE) + zeta / root * np.sin(10 * root * SINCE)
    response = Response.of(Signal(TIME, 1 - np.exp(-10 * zeta * SINCE) * swing), 1)
    assert response.overshoot == pytest.approx(100 * exp(-pi * zeta / root), rel=1e-4)


def test_thinning_keeps_the_peaks_and_the_ends():
    y = np.random.default_rng(0).normal(size=1_000_003)
    y[[123_457, 1_000_001]] = 50, -60
    thin = line("", np.arange(len(y), dtype=float), y)
    assert len(thin.x) <= MAX_POINTS + 2
    assert {0, 123_457, 1_000_001, 1_000_002} <= set(thin.x)
