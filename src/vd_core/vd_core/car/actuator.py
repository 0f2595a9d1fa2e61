"""What moves on command."""

from vd_core.schema import Model, setting


class Actuator(Model):
    """A first-order lag with limits, in the unit of what it moves."""

    lag: float = setting(0.02, "s", "Time constant; never less than the plant's step.", ge=0)
    rate: float = setting(..., "1/s", "Fastest change.", gt=0)
    low: float = setting(..., "", "Least value.", le=0)
    high: float = setting(..., "", "Greatest value.", ge=0)
