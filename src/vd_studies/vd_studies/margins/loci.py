"""Margins from an open loop's response over frequency. A loop may have several channels."""

from itertools import pairwise
from math import inf, pi
from typing import NamedTuple

import numpy as np

from vd_control.linear_model import Response
from vd_core.records import Array


class Margins(NamedTuple):
    """Each is infinite where no amount of it makes the loop unstable."""

    gain: float  # factor
    phase: float  # rad
    delay: float  # s


UNSTABLE = Margins(0.0, 0.0, 0.0)


def _loci(loop: Response) -> Response:
    """The eigenvalues, each column following one of them from frequency to frequency."""
    from scipy.optimize import linear_sum_assignment

    loci = np.linalg.eigvals(loop).astype(complex) if loop.ndim == 3 else loop[:, None].copy()
    for before, now in pairwise(loci):
        now[:] = now[linear_sum_assignment(np.abs(before[:, None] - now) ** 2)[1]]
    return loci


def _crossings(omega: Array, loci: Response, measure: Array) -> tuple[Array, Response]:
    """Where `measure` is zero."""
    at, column = np.nonzero(measure[:-1] * measure[1:] < 0)
    way = measure[at, column] / (measure[at, column] - measure[at + 1, column])
    return (
        omega[at] + way * (omega[at + 1] - omega[at]),
        loci[at, column] + way * (loci[at + 1, column] - loci[at, column]),
    )


def margins_of(omega: Array, loop: Response) -> Margins:
    """Of a stable loop, for a change in all its channels alike, by its characteristic loci."""
    loci = _loci(loop)
    real = _crossings(omega, loci, loci.imag.astype(np.float64))[1].real
    frequency, unit = _crossings(omega, loci, np.abs(loci).astype(np.float64) - 1.0)
    lag = (np.angle(unit) + pi) % (2 * pi)
    return Margins(
        gain=float((-1 / real[(real > -1) & (real < -1e-3)]).min(initial=inf)),
        phase=float(np.minimum(lag, 2 * pi - lag).min(initial=inf)),
        delay=float((lag / frequency).min(initial=inf)),
    )


def is_stable(loop: Response, unstable_poles: int = 0, integrators: int = 0) -> bool:
    """Nyquist's criterion, for a response from nearly no frequency to where it has died away."""
    returned = np.linalg.det(np.eye(loop.shape[-1]) + loop) if loop.ndim == 3 else 1 + loop
    turned = np.unwrap(np.angle(returned))
    return round(float(turned[-1] - turned[0]) / pi - integrators / 2) == unstable_poles
