"""A limit on each wheel's slip (Inoue 2013)."""

from vd_control.traction_limiter.node import BLOCK as BLOCK
