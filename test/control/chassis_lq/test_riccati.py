import numpy as np
import pytest
from scipy.linalg import solve_continuous_are

from vd_control.chassis_lq.riccati import solve_riccati


def test_a_stack_is_solved_as_scipy_solves_each():
    random = np.random.default_rng(0)
    a, b, q = random.normal(size=(50, 6, 6)), random.normal(size=(50, 6, 2)), np.eye(6)
    a[0], b[0] = np.eye(6, k=1) - np.eye(6), 0  # too few eigenvectors
    for p, one_a, one_b in zip(solve_riccati(a, b, q), a, b, strict=True):
        assert p == pytest.approx(solve_continuous_are(one_a, one_b, q, np.eye(2)), rel=1e-6)


def test_what_cannot_be_stabilised_is_refused():
    with pytest.raises(np.linalg.LinAlgError):
        solve_riccati(np.eye(2), np.array([[1.0], [0.0]]), np.eye(2))
