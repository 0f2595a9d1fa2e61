"""An axle as the vehicle file describes it."""

from vd_core.car.actuator import Actuator
from vd_core.car.tyre import Tyre
from vd_core.schema import Model, setting


class Axle(Model):
    """Rates and masses are for one wheel, and are measured at the wheel."""

    distance: float = setting(..., "m", "From the centre of gravity.", gt=0)
    track: float = setting(..., "m", "Between the wheel centres.", gt=0)
    unsprung_mass: float = setting(..., "kg", "Of one corner.", gt=0)
    wheel_inertia: float = setting(..., "kg m^2", "Of one wheel and its driveline.", gt=0)
    spring: float = setting(..., "N/m", "Spring rate.", gt=0)
    damper: float = setting(..., "N s/m", "Damper rate.", ge=0)
    anti_roll_bar: float = setting(0.0, "N m/rad", "Roll stiffness that the bar adds.", ge=0)
    roll_centre: float = setting(0.0, "m", "Height above the ground.")
    roll_steer: float = setting(0.0, "rad/m", "Toe-out for each metre of rebound.")
    compliance_steer: float = setting(0.0, "rad/N", "Steer away from the axle's side force.", ge=0)
    toe: float = setting(0.0, "rad", "Toe-in of each wheel.", ge=-0.2, le=0.2)
    camber: float = setting(0.0, "rad", "Static; positive with the top outwards.", ge=-0.3, le=0.3)
    camber_gain: float = setting(0.0, "rad/m", "Camber for each metre of rebound.")
    lift_coefficient: float = setting(0.0, "1", "The body's lift at this axle.")
    tyre: Tyre = setting(..., "", "The brush tyre.")
    motor: Actuator = setting(..., "N m", "Each wheel's motor; high = 0 on an undriven axle.")
    brake: Actuator = setting(..., "N m", "Each wheel's friction brake.")
