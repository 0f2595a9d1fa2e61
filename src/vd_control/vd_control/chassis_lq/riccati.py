"""Many continuous algebraic Riccati equations at once. One by one, SciPy takes 20 times as long."""

from contextlib import suppress
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vd_core.records import Array

Number = TypeVar("Number", bound=np.generic)
TOLERANCE = 1e-9  # of the residual, relative to the equation's terms


def transposed(matrices: NDArray[Number]) -> NDArray[Number]:
    return matrices.swapaxes(-1, -2)


def _by_eigenvectors(a: Array, g: Array, q: Array) -> Array:
    """From the stable invariant subspace of the Hamiltonian (Potter 1966). NaN if it has none."""
    size = a.shape[-1]
    with suppress(np.linalg.LinAlgError):
        values, vectors = np.linalg.eig(np.block([[a, -g], [-q, -transposed(a)]]))
        order = np.argsort(values.real)[..., :size]
        stable = transposed(np.take_along_axis(vectors, order[..., None, :], -1))
        p = np.linalg.solve(stable[..., :size], stable[..., size:]).real
        decays = np.take_along_axis(values.real, order, -1)[..., -1] < -1e-6
        return np.where(decays[..., None, None], (p + transposed(p)) / 2, np.nan)
    return np.full(a.shape, np.nan)


def solve_riccati(a: Array, b: Array, q: Array) -> Array:
    """The stabilising P of A'P + PA - PBB'P + Q = 0, for each A and B of a stack."""
    g = b @ transposed(b)
    p = _by_eigenvectors(a, g, np.broadcast_to(q, a.shape))
    residual = np.abs(transposed(a) @ p + p @ a - p @ g @ p + q).max((-1, -2))
    for index in np.argwhere(~(residual <= TOLERANCE * np.abs(q).max())):
        from scipy.linalg import solve_continuous_are

        at = tuple(index)
        p[at] = solve_continuous_are(a[at], b[at], q, np.eye(b.shape[-1]))
    return p
