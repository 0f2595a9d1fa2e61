"""Driving by hand: a joystick, a keyboard, or another program's Twist or Ackermann messages."""

from vd_hardware.teleop.node import BLOCK as BLOCK
