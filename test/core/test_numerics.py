from math import cos, sin

import numpy as np
import pytest

from vd_core.numerics import cos_sin


def test_the_series_is_as_exact_as_the_library():
    for angle in np.linspace(-0.2, 0.2, 4001):
        assert cos_sin(angle) == pytest.approx((cos(angle), sin(angle)), rel=3e-16, abs=0)
