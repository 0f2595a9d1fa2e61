"""The car's state from its sensors."""

from vd_control.estimator.node import BLOCK as BLOCK
