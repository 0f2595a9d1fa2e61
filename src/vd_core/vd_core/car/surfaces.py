"""What the air acts on, as the vehicle file describes it."""

from vd_core.car.actuator import Actuator
from vd_core.car.part import Part
from vd_core.schema import Model, setting


class Surface(Model):
    """A rudder or a wing. With no area, the car does not have it."""

    area: float = setting(0.0, "m^2", "Planform area.", ge=0)
    lift_slope: float = setting(3.0, "1/rad", "Lift coefficient for each radian.", gt=0)
    position: float = setting(0.0, "m", "Ahead of the centre of gravity; negative behind.")
    height: float = setting(0.0, "m", "Above the ground.", ge=0)
    zero_lift_drag: float = setting(0.02, "1", "Drag coefficient at no lift.", ge=0)
    induced_drag: float = setting(0.1, "1", "Drag coefficient over lift coefficient^2.", ge=0)
    stall_angle: float = setting(0.45, "rad", "Lift grows no further past this angle.", gt=0)


class Aero(Part):
    air_density: float = setting(1.225, "kg/m^3", "Of the air.", ge=0)
    frontal_area: float = setting(..., "m^2", "For the body's drag and lift.", ge=0)
    drag_coefficient: float = setting(..., "1", "Of the body.", ge=0)
    side_force_slope: float = setting(0.0, "1/rad", "The body's coefficient in a crosswind.", ge=0)
    side_force_position: float = setting(0.0, "m", "Where it acts, ahead of the centre of gravity.")
    front_rudder: Surface = Surface()
    rear_rudder: Surface = Surface()
    front_wing: Surface = Surface()
    rear_wing: Surface = Surface()
    rudder_actuator: Actuator = setting(
        Actuator(rate=1, low=0, high=0), "rad", "Turns a rudder; at 1 rad/s by default."
    )
    wing_actuator: Actuator = setting(
        Actuator(rate=1, low=0, high=0), "rad", "Turns a wing; likewise."
    )
