"""The 14-DOF car (Mori 2019)."""

from vd_plant.chassis.node import BLOCK as BLOCK
