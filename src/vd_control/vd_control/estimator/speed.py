"""Speed from an accelerometer and the wheels that can be trusted: a Kalman filter of two states."""

from vd_core.records import Record

ACCELERATION_NOISE = 0.05  # m/s over a second
DRIFT = 0.15  # m/s^2 over a second, of offset and grade
WHEEL_NOISE = 0.003  # m/s over a second
GATE = 0.02  # of the speed; a wheel that runs further the way its torque pushes is slipping
TRUE_SLIP = 0.004  # below this a wheel rolls true enough to show the accelerometer's offset


class SpeedFilter(Record):
    speed: float
    offset: float  # what the accelerometer reads beyond the change of speed: its bias, and grade
    speed_variance: float
    covariance: float
    offset_variance: float


def predict_speed(own: SpeedFilter, acceleration: float, dt: float) -> None:
    own.speed += dt * (acceleration - own.offset)
    own.speed_variance += dt * (
        ACCELERATION_NOISE**2 - 2.0 * own.covariance + dt * own.offset_variance
    )
    own.covariance -= dt * own.offset_variance
    own.offset_variance += dt * DRIFT**2


def correct_speed(
    own: SpeedFilter, measured: float, expected_slip: float, push: float, dt: float
) -> None:
    """Take one wheel's word. `push` is the sign of its recent torque; 0 if it rolls freely."""
    scale = max(abs(own.speed), 2.0)
    surprise = measured - expected_slip * abs(own.speed) - own.speed
    variance = (WHEEL_NOISE**2 + (0.05 * expected_slip * scale) ** 2) / dt
    if surprise * push > 0.0:
        variance *= 1.0 + (surprise / (0.25 * GATE * scale)) ** 6
    total = own.speed_variance + variance
    speed_gain = own.speed_variance / total
    # What a slipping wheel teaches of the offset would be carried through a whole stop.
    offset_gain = own.covariance / total / (1.0 + (expected_slip / TRUE_SLIP) ** 2)
    own.speed += speed_gain * surprise
    own.offset += offset_gain * surprise
    own.offset_variance -= offset_gain * own.covariance
    own.speed_variance *= 1.0 - speed_gain
    own.covariance *= 1.0 - speed_gain
