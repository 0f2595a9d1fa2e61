"""Logs of a known car, from a linear single-track model that shares no code with the suite's."""

import numpy as np
from scipy.signal import lsim

MASS, FRONT, REAR, RATIO = 1093, 1.156, 1.423, 20  # as `compact`
# `compact` without what that model lacks, so that the same numbers describe both.
_AXLE = {"roll_steer": 0, "compliance_steer": 0, "lift_coefficient": 0, "roll_centre": 0}
_TYRE = {"static_friction": 3, "sliding_friction": 3, "camber_ratio": 0, "load_sensitivity": 0}
PLAIN = {"extends": "compact", "cg_height": 0.06, "wheel_radius": 0.3, "rolling_resistance": 0} | {
    end: _AXLE | {"tyre": _TYRE | {"nominal_load": MASS * 9.81 * other / (FRONT + REAR) / 2}}
    for end, other in (("front", REAR), ("rear", FRONT))
}


def weave(time):
    """A road-wheel angle that starts straight, with slow and quick parts."""
    return 0.004 * (np.sin(0.9 * time) + np.sin(3.1 * time) + np.sin(7.3 * time))


def motion(time, speed, angle, inertia=1792, front=45000, rear=65000):
    """Sideways speed and yaw rate at a steady speed, from straight running."""
    cf, cr = 2 * front, 2 * rear
    inertia += 4 * 1.7 * (0.69 / 0.3) ** 2  # yawing spins the wheels up and down
    turning = REAR * cr - FRONT * cf
    a = [
        [-(cf + cr) / (MASS * speed), turning / (MASS * speed) - speed],
        [turning / (inertia * speed), -(FRONT**2 * cf + REAR**2 * cr) / (inertia * speed)],
    ]
    system = (a, [[cf / MASS], [FRONT * cf / inertia]], np.eye(2), np.zeros((2, 1)))
    return lsim(system, angle, time - time[0])[1].T


def columns(speed, seconds=12, steer=weave, logger=None, **car):
    """A log at 100 Hz. `logger` has the keys of a vehicle's calibration."""
    known = {"steering_gain": 1} | (logger or {})
    time = np.arange(round(100 * seconds) + 1) / 100
    vy, yaw_rate = motion(time, speed, steer(time), **car)
    angle = steer(time + known.get("steering_delay", 0)) / known["steering_gain"]
    late = np.interp(time - known.get("yaw_rate_delay", 0), time, yaw_rate)
    return {
        "time": time,
        "vx": np.full(len(time), float(speed)),
        "road_wheel_angle": angle + known.get("steering_offset", 0),
        "yaw_rate": late + known.get("yaw_rate_bias", 0),
        "vy": vy
        + known.get("sensor_position", 0) * yaw_rate
        - known.get("sensor_heading", 0) * speed,
    }


def write(path, log):
    """NaN is an empty cell."""
    units = {"time": "s", "vx": "m/s", "vy": "m/s", "yaw_rate": "rad/s", "ax": "m/s2", "ay": "m/s2"}
    rows = (",".join(f"{x:.9g}" for x in row) for row in zip(*log.values(), strict=True))
    head = ",".join(f"{name} ({units.get(name, 'rad')})" for name in log)
    path.write_text("\n".join([head, *rows]).replace("nan", "") + "\n")
    return path
