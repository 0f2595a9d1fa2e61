"""A jerk-limited speed, planned and followed (Saitoh and Hori)."""

from vd_control.speed_pattern.node import BLOCK as BLOCK
