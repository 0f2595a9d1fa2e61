"""Measures that are alike in a model car and a lorry, and how far real vehicles range in them."""

from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import cache
from math import inf, pi, sqrt
from typing import NamedTuple

from vd_core.car.plausibility.numbers import View
from vd_core.car.steering import Rig
from vd_core.numerics import GRAVITY

Formula = Callable[[float, View], float]  # of the size of a key's value, in its car


class Measure(NamedTuple):
    name: str
    formula: Formula
    limits: tuple[float, float, float, float]  # usual between the inner two, possible the outer
    unit: str = ""
    growth: float = 0.0  # the power of the wheelbase with which the limits grow
    typical: float = 0.0  # where that is not in the middle of the usual range


def _over(name: str, scale: Callable[[View], float], unit: str = "") -> Callable[..., Measure]:
    def measure(least: float, low: float, high: float, most: float) -> Measure:
        return Measure(
            f"its ratio to {name}", lambda x, v: x / scale(v), (least, low, high, most), unit
        )

    return measure


def _itself(least: float, low: float, high: float = inf, most: float = inf) -> Measure:
    return Measure("", lambda x, _: x, (least, low, high, most))


def _gyration(name: str, length: Callable[[View], float], *limits: float) -> Measure:
    least, low, high, most = limits
    words = f"the radius of gyration over the {name}"
    return Measure(words, lambda x, v: sqrt(x / v["mass"]) / length(v), (least, low, high, most))


def _ride_frequency(spring: float, v: View) -> float:
    return sqrt(spring / v.corner_mass) / (2 * pi)


def _damping_ratio(damper: float, v: View) -> float:
    return damper / (2 * sqrt(v.axle("spring") * v.corner_mass))


def _hop_damping(damper: float, v: View) -> float:
    return damper / (2 * sqrt(v.beside("vertical_stiffness") * v.axle("unsprung_mass")))


def _roll_stiffness(v: View) -> float:
    """The springs', unless those are so stiff that any bar is small beside them."""
    return min(v.axle("spring") * v.track**2 / 2, 10 * v.weight * v["cg_height"])


def _wheel_size(radius: float, v: View) -> float:
    """Neither length alone tells a diameter from the large wheel of a short or a low car."""
    return radius / sqrt(v.wheelbase * max(v["cg_height"], 0.15 * v.wheelbase))


def _stroke_time(rate: float, v: View) -> float:
    return max(v.beside("high"), -v.beside("low")) / rate


def _of_the_rig(value: float, v: View) -> float:
    """A heavy vehicle may need a rig that is larger in proportion."""
    share = value / float(Rig.model_fields[v.key.rpartition(".")[2]].default)
    return share if share < 1 else max(share / max(v["mass"] / 1500, 1), 1)


_wheelbase = _over("the wheelbase", lambda v: v.wheelbase)
_track = _over("the track", lambda v: v.track)
_radius = _over("the wheel radius", lambda v: v.radius)
_square = _over("the square of the track", lambda v: v.track**2)
_weight = _over("the weight", lambda v: v.weight)
_torque = _over("weight times wheel radius", lambda v: v.weight * v.radius)
_power = _over("the mass", lambda v: v["mass"], "W/kg")
_bar = _over("the springs' roll stiffness", _roll_stiffness)
_RADIUS = [
    _wheelbase(0.02, 0.045, 0.35, 0.7),
    Measure("its ratio to √(wheelbase · cg_height)", _wheel_size, (0, 0, 0.42, 0.49)),
]
_BASE_SPEED = Measure(
    "the speed at which the motor reaches its power",
    lambda torque, v: v.beside("power") * v.radius / torque,
    (0, 0, 100, inf),
    "m/s",
)
_STROKE = Measure("the time to its limit", _stroke_time, (0, 0, 2, 12), "s", 0.5)

# By the pattern of their keys, of which the first that fits counts. A key whose value may be as
# near to 0 as it likes has no lower limits, and one that the schema bounds has no upper ones.
_MEASURES: dict[str, Measure | list[Measure]] = {
    "mass": _over("the cube of the wheelbase", lambda v: v.wheelbase**3, "kg/m^3")(
        1.5, 6, 1500, 8000
    ),
    "cg_height": [_wheelbase(0.015, 0.05, 0.7, 1.5), _track(0, 0, 0.85, inf)._replace(growth=0.25)],
    "cg_offset": _track(0, 0, 0.15, 0.5),
    "roll_inertia": _gyration("track", lambda v: v.track, 0.04, 0.1, 0.8, 1.3),
    "pitch_inertia": _gyration("wheelbase", lambda v: v.wheelbase, 0.06, 0.16, 0.95, 1.6),
    "yaw_inertia": _gyration("wheelbase", lambda v: v.wheelbase, 0.06, 0.18, 0.95, 1.6),
    "*wheel_radius": _RADIUS,
    "rolling_resistance": _itself(0, 0.001, 0.12, 0.5),
    "width": _track(0.3, 0.8, 1.9, 3),
    "front_brake_share": _itself(0.01, 0.15),
    "front_drive_share": _itself(0, 0.02),
    "regeneration": _itself(0, 0.05),
    "payload.mass": _over("the car's own mass", lambda v: v["mass"])(0, 0.001, 4, 20),
    "payload.y": _track(0, 0, 0.7, 2),
    "payload.?": _wheelbase(0, 0, 1.2, 3),
    "*.power": _power(1, 2.5, 2000, 6000),
    "*.regeneration_power": _power(0.3, 1, 2000, 6000),
    "*.auxiliary_power": _power(0, 0.005, 20, 100),
    "*.top_speed": Measure("", lambda x, _: x, (0, 2, 120, 142), growth=0.5),
    "*.lag": _itself(0, 3e-4, 0.7, 1.5),
    "rear_steer.rate": [_STROKE, _itself(0, 0, 5, 12)],
    "aero.*.rate": [_STROKE, _itself(0, 0, 25, 55)],
    "*.rate": _STROKE,
    "rear_steer.*": _itself(0, 0.002, 0.7, 0.95),
    "aero.*_actuator.*": _itself(0, 0.003, 1.2, 1.6),
    "suspension.*": _weight(0.001, 0.005, 3, 20),
    "*.low": _torque(2e-4, 0.002, 4, 20),
    "*motor.high": [_torque(0.002, 0.07, 4, 20), _BASE_SPEED],  # a crankshaft's torque is less
    "*.high": _torque(0.002, 0.015, 4, 20),
    "*.reverse": _torque(0.002, 0.015, 4, 20),
    "*.preload": _torque(0, 2e-4, 0.5, 3),
    "*.distance": _wheelbase(0.04, 0.15, inf, inf),
    "*.track": _wheelbase(0.07, 0.2, 1.4, 2.5),
    "*.unsprung_mass": _over("the corner's mass", lambda v: v.corner_mass)(0.002, 0.015, 0.5, 2),
    "*.wheel_inertia": _over(
        "the corner's mass times the radius squared", lambda v: v.corner_mass * v.radius**2
    )(4e-4, 0.002, 1, 8),
    "*.spring": Measure(
        "the ride frequency", _ride_frequency, (0.35, 0.65, 12, 25), "Hz", -0.5, 1.5
    ),
    "*.damper": Measure("the damping ratio", _damping_ratio, (0.01, 0.04, 2, 5)),
    "*.gap": _wheelbase(0, 5e-4, 0.15, 0.5),
    "*_stop.stiffness": _over("the spring", lambda v: v.axle("spring"))(0.05, 0.2, 200, 2000),
    "*.sag": _wheelbase(0, 0, 0.1, 0.3),
    "front.anti_roll_bar": _bar(0.025, 0.08, 50, 120),
    "rear.anti_roll_bar": _bar(0, 0.03, 50, 120),  # may be a mere trim
    "*.roll_centre": _over("cg_height", lambda v: v["cg_height"])(0, 0.001, 1.2, 3),
    "*.anti_*": _itself(0, 0.003),
    "*.roll_steer": Measure("", lambda x, _: x, (0, 5e-4, 0.5, 1.1), growth=-1),
    "*.camber_gain": Measure("", lambda x, _: x, (0, 0.004, 3, 9), growth=-1),
    "*.compliance_steer": Measure(
        "the steer at 1 g", lambda x, v: x * 2 * v.corner_mass * GRAVITY, (0, 1e-4, 0.1, 0.4), "rad"
    ),
    "*.toe": _itself(0, 2e-5, 0.035, 0.07),
    "*.camber": _itself(0, 1e-4, 0.13, 0.22),
    "*.lift_coefficient": _itself(0, 0.003, 4.5, 12),
    "*.brake_gain": _itself(0, 0.02, 5),
    "*.tyre.stiffness": _over("nominal_load", lambda v: v.beside("nominal_load"), "1/rad")(
        1.2, 3, 70, 250
    ),
    "*.nominal_load": _over("the load at rest", lambda v: v.corner_mass * GRAVITY)(
        0.13, 0.22, 7, 20
    ),
    "*.vertical_stiffness": Measure(
        "the tyre's deflection over its radius",
        lambda x, v: v.corner_mass * GRAVITY / (x * v.radius),
        (5e-4, 0.004, 0.3, 0.8),
    ),
    "*.vertical_damping": Measure("the tyre's damping ratio", _hop_damping, (0, 5e-4, 0.7, 4)),
    "*_friction": _itself(0.02, 0.1),
    "*.grip": _itself(0.02, 0.1),
    "*_sensitivity": _itself(0, 0.002),
    "*.camber_ratio": _itself(0, 0.002),
    "*_trail": _radius(0, 0.002, 0.5, 1.6),
    "*.relaxation_length": _radius(0, 0.02, 6, 15),
    "*.locking": _itself(0, 0.005),
    "steering.ratio": _itself(0.2, 0.7, 40, 100),
    "steering.lock": _itself(0.02, 0.08),
    "steering.ackermann": _itself(0, 0.005),
    "steering.assist": _itself(0, 0.03, 30, 200),
    "steering.compliance_lag": _itself(0, 0, 0.3, 1.5),
    "steering.rig.*": Measure("its ratio to the default", _of_the_rig, (0.003, 0.03, 30, 300)),
    "aero.air_density": _itself(0.02, 0.4, 1.7, 5),
    "aero.frontal_area": _square(0.02, 0.12, 3.5, 8),
    "aero.drag_coefficient": _itself(0.005, 0.05, 2.2, 6),
    "aero.side_force_slope": _itself(0.1, 0.2, 8, 30),
    "aero.*.area": _square(5e-4, 0.003, 2, 8),
    "aero.*.lift_slope": _itself(0.3, 0.7, 8, 20),
    "aero.*position": _wheelbase(0, 0.002, 1.5, 4),
    "aero.*.height": _wheelbase(0, 0.003, 1.2, 3),
    "aero.*_drag": _itself(0, 0.001, 1, 5),
    "aero.*.stall_angle": _itself(0.005, 0.05, 0.9, 1.6),
    "calibration.sensor_position": _wheelbase(0, 0, 1.2, 3),
    "calibration.*_delay": _itself(0, 0, 0.6),
}


@cache
def measures_of(key: str) -> list[Measure]:
    found = next((m for pattern, m in _MEASURES.items() if fnmatchcase(key, pattern)), [])
    return [found] if isinstance(found, Measure) else found
