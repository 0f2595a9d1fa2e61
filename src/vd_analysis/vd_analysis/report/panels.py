"""The plots against time. One whose signals are all zero is shown only for a limit's sake."""

from collections.abc import Iterator
from contextlib import suppress

from vd_analysis.figures import SCALES, Figure, time_line
from vd_analysis.signals import MissingSignalError, Signals
from vd_core.vehicle import WHEELS


def _each(signal: str, names: tuple[str, ...] = WHEELS) -> dict[str, str]:
    return {name: f"{signal}[{index}]" for index, name in enumerate(names)}


ENDS = ("front", "rear")
PANELS: list[tuple[str, str, dict[str, str]]] = [
    (
        "Speed",
        "km/h",
        {
            "car": "state/chassis.vx",
            "plan": "reference/speed.speed",
            "target": "reference/speed.target",
        },
    ),
    ("Hand-wheel angle", "deg", {"hand wheel": "state/steering.hand_angle"}),
    ("Road-wheel angle", "deg", {"front left": "state/wheels.steer_angle[0]"}),
    ("Yaw rate", "deg/s", {"car": "state/chassis.yaw_rate", "target": "reference/yaw.yaw_rate"}),
    ("Lateral acceleration", "m/s²", {"car": "state/chassis.ay"}),
    ("Side slip", "deg", {"car": "state/chassis.side_slip"}),
    ("Hand-wheel torque", "N m", {"hands": "state/steering.hand_torque"}),
    ("Differential angle", "deg", {"afs": "reference/afs.differential"}),
    (
        "Steering motor torque",
        "N m",
        {"ring": "state/steering.ring_torque", "main": "state/steering.main_torque"},
    ),
    ("Roll", "deg", {"car": "state/chassis.roll"}),
    ("Pitch", "deg", {"car": "state/chassis.pitch"}),
    ("Heave", "mm", {"car": "state/chassis.heave"}),
    (
        "Longitudinal acceleration",
        "m/s²",
        {"car": "state/chassis.ax", "plan": "reference/speed.acceleration"},
    ),
    ("Rear steer", "deg", {"rear wheels": "state/actuators.rear_steer"}),
    ("Yaw moment from wheel torques", "N m", {"asked": "reference/yaw.yaw_moment"}),
    ("Active suspension force", "N", _each("state/actuators.suspension_force")),
    ("Rudder angle", "deg", _each("state/actuators.rudder_angle", ENDS)),
    ("Wing angle", "deg", _each("state/actuators.wing_angle", ENDS)),
    ("Tyre load rate", "force / load", _each("state/wheels.load_rate")),
    ("Wheel spin", "rad/s", _each("state/wheels.spin")),
    ("Slip ratio", "slip", _each("state/wheels.slip_ratio")),
    ("Motor torque", "N m", _each("command/wheels.drive_torque")),
    ("Brake torque", "N m", _each("command/wheels.brake_torque")),
    ("Torque cut by the limiter", "N m", _each("status/traction.torque_cut")),
    ("Observed disturbance", "N", {"observer": "reference/speed.disturbance"}),
    ("Tyre load", "N", _each("state/wheels.load")),
]


def time_figures(signals: Signals) -> Iterator[Figure]:
    for title, unit, sources in PANELS:
        lines = []
        for name, source in sources.items():
            with suppress(MissingSignalError):
                style = "dash" if name in ("target", "plan") else "solid"
                lines.append(time_line(name, signals.pieces(source), SCALES.get(unit, 1.0), style))
        if lines:
            yield Figure(title, unit, lines, only_with_limit=not any(n.y.any() for n in lines))
