import math

import numpy as np
import pytest

from vd_core.engine.compiler import compile_like
from vd_core.engine.lanes import each_wheel, greatest, one_by_one, summed, where

NAMES = ("sin", "cos", "tan", "atan", "exp")


def _maths(given, found):
    for row in range(len(given)):
        for wheel in each_wheel():
            x = given[row][wheel]
            found[0, row][wheel], found[1, row][wheel] = math.sin(x), math.cos(x)
            found[2, row][wheel], found[3, row][wheel] = math.tan(x), math.atan(x)
            found[4, row][wheel] = math.exp(x)


@pytest.mark.parametrize("size", [1e-9, 0.4, 1.0, 3.0, 500.0])
def test_the_maths_functions_agree_with_the_library(size):
    given = np.random.default_rng(0).uniform(-size, size, (2000, 4))
    given[0] = 0.0, size, np.nan, -size
    found = np.zeros((len(NAMES), *given.shape))
    compile_like(_maths, given, found)(given, found)
    sine, cosine, tangent, angle, growth = found
    np.testing.assert_allclose(sine, np.sin(given), rtol=1e-15, atol=1e-15 * min(size, 1))
    np.testing.assert_allclose(cosine, np.cos(given), rtol=0, atol=1e-15)
    np.testing.assert_allclose(np.arctan(tangent), np.arctan(np.tan(given)), rtol=0, atol=2e-15)
    np.testing.assert_allclose(angle, np.arctan(given), rtol=1e-15)
    np.testing.assert_allclose(growth, np.exp(given), rtol=2e-15)


def _halved_until_small(x):
    while x > 1.0:
        x /= 2.0
    return x


def _mixed(given, found):
    total = most = 0.0
    for wheel in each_wheel():
        across = given[wheel] - given[wheel ^ 1] * given[wheel // 2]
        found[wheel] = where(wheel < 2, across, one_by_one(_halved_until_small, given[wheel]))
        total, most = total + summed(across), max(most, greatest(given[wheel]))
    return total, most


def test_four_wheels_at_once_give_what_one_at_a_time_gives():
    given, found, expected = np.array([3.0, -5.0, 12.0, 7.0]), np.zeros(4), np.zeros(4)
    assert compile_like(_mixed, given, found)(given, found) == _mixed(given, expected)
    assert found.tolist() == expected.tolist() == [18.0, -14.0, 0.75, 0.875]
