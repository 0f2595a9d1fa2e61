"""Active front steering with control of the reaction force (Aoki 2005)."""

from vd_control.afs.node import BLOCK as BLOCK
