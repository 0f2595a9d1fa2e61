"""The errors of a car's logger as the vehicle file describes them."""

from vd_core.schema import Model, setting


class Calibration(Model):
    """How the car's logs differ from its motion. Only `vd replay` and `vd fit` use it."""

    steering_offset: float = setting(
        0.0, "rad", "What the log reads straight ahead, as a road-wheel angle.", ge=-0.5, le=0.5
    )
    steering_gain: float = setting(
        1.0, "1", "The true steering angle over the logged one.", ge=0.1, le=10
    )
    steering_delay: float = setting(
        0.0, "s", "By which the wheels follow the logged angle; negative if they lead.", ge=-1, le=1
    )
    sensor_position: float = setting(
        0.0, "m", "Of the motion sensor, ahead of the centre of gravity.", ge=-20, le=20
    )
    sensor_heading: float = setting(
        0.0, "rad", "By which that sensor points to the left of the car.", ge=-0.5, le=0.5
    )
    yaw_rate_delay: float = setting(
        0.0, "s", "By which yaw rate is logged later than speed and side slip.", ge=-1, le=1
    )
    yaw_rate_bias: float = setting(0.0, "rad/s", "What the log reads at rest.", ge=-0.5, le=0.5)
