"""Where the differential angle of active front steering comes from (Aoki 2005)."""

from math import cos, pi, radians, sin

from vd_control.afs.smoothing import Smoothed
from vd_core.numerics import smoothstep
from vd_core.schema import Model, setting

# Section 4.3.1: the angle and the ramp's length in s. Each holds for a second.
PATTERNS = tuple(
    (radians(a), t)
    for a, t in ((-30, 0.3), (-60, 0.3), (30, 0.3), (60, 0.3), (-60, 1.0), (60, 1.0))
)
PLATEAU = 1.0


class YawFeedback(Model):
    gain: float = setting(
        0.0,
        "1",
        "Yaw feedback gain K (Aoki's eq 3.15); 0 uses the rig's gear ratio (eq 3.18).",
        ge=0,
    )
    damping: float = setting(
        0.0,
        "s",
        "Cn, the steady pinion angle per unit of yaw rate; 0 works it out from the vehicle.",
        ge=0,
    )
    inertia: float = setting(
        0.05,
        "s^2",
        "Jn, the weight on yaw acceleration (Aoki's eq 3.21); 0 gives plain yaw-rate feedback.",
        ge=0,
    )
    ay_share: float = setting(
        0.5,
        "1",
        "Weight of lateral acceleration against yaw rate in the `d_star` source.",
        ge=0,
        le=1,
    )


class SpeedRatio(Model):
    slow: float = setting(
        0.7, "1", "Steering ratio at rest, as a multiple of the vehicle's.", ge=0.3, le=3
    )
    fast: float = setting(
        1.2,
        "1",
        "Steering ratio at `fast_speed` and above, as a multiple of the vehicle's.",
        ge=0.3,
        le=3,
    )
    fast_speed: float = setting(
        35.0, "m/s", "Speed at which the steering ratio reaches `fast`.", gt=0
    )


def play_pattern(number: int, time: float, out: Smoothed) -> None:
    """Raised-cosine ramps, for a bounded second derivative. `time` counts from the start."""
    angle, ramp = PATTERNS[number - 1]
    sign, since = (1.0, time) if time < ramp + PLATEAU else (-1.0, 2.0 * ramp + PLATEAU - time)
    out.value, out.rate, out.acceleration = angle if since > 0.0 else 0.0, 0.0, 0.0
    if 0.0 < since < ramp:
        pace = pi / ramp
        out.value = angle / 2.0 * (1.0 - cos(pace * since))
        out.rate = sign * angle / 2.0 * pace * sin(pace * since)
        out.acceleration = angle / 2.0 * pace * pace * cos(pace * since)


def pattern_ramps(number: int, time: float, margin: float) -> bool:
    """Whether a ramp is under way, or within `margin` seconds of it."""
    ramp = PATTERNS[number - 1][1]
    from_middle = abs(time - ramp - PLATEAU / 2.0)
    return PLATEAU / 2.0 - margin < from_middle < PLATEAU / 2.0 + ramp + margin


def ratio_angle(ratio: SpeedRatio, speed: float, hand_angle: float) -> float:
    scale = ratio.slow + (ratio.fast - ratio.slow) * smoothstep(abs(speed), 0.0, ratio.fast_speed)
    return hand_angle * (1.0 / scale - 1.0)
