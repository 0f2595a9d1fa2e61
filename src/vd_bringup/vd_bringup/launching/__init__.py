"""The launch descriptions behind the launch files."""

from vd_bringup.launching.car import describe_car as describe_car
from vd_bringup.launching.scenario import Shortcut as Shortcut
from vd_bringup.launching.scenario import describe as describe
