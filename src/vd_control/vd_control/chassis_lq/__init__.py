"""Integrated chassis and aerodynamic control (Mori 2019)."""

from vd_control.chassis_lq.node import BLOCK as BLOCK
