"""Aerodynamic forces, which the plant applies and the controllers predict (Mori, eqs 18 to 23)."""

from math import sqrt

from vd_core.numerics import clip
from vd_core.vehicle import Aero, Surface, Vehicle, roll_axis_height

LEAST_AIRSPEED = 1.0  # m/s; keeps the angles of the flow finite at rest


def dynamic_pressure(aero: Aero, speed: float) -> float:
    """In Pa. Lift, rudders and wings work only in air that comes from ahead."""
    return 0.5 * aero.air_density * max(speed, 0.0) ** 2


def body_drag(aero: Aero, speed: float) -> float:
    """In N, positive rearwards."""
    return 0.5 * aero.air_density * speed * abs(speed) * aero.frontal_area * aero.drag_coefficient


def crosswind_force(aero: Aero, airspeed: float, wind: float) -> float:
    """In N, the way the wind blows across the car."""
    flow = sqrt(airspeed * airspeed + wind * wind) if wind != 0.0 else 0.0
    return 0.5 * aero.air_density * flow * wind * aero.frontal_area * aero.side_force_slope


def body_lift(car: Vehicle, pressure: float) -> tuple[float, float]:
    """The whole lift in N, and its moment in N m, positive nose down."""
    front = pressure * car.aero.frontal_area * car.front.lift_coefficient
    rear = pressure * car.aero.frontal_area * car.rear.lift_coefficient
    return front + rear, car.rear.distance * rear - car.front.distance * front


def body_loads(car: Vehicle, speed: float, ax: float) -> tuple[float, float]:
    """The lift in N and the nose-down moment in N m that air and acceleration put on the body."""
    lift, moment = body_lift(car, dynamic_pressure(car.aero, speed))
    return lift, moment - car.cg_height * (car.mass * ax + body_drag(car.aero, speed))


def cross_flow(rudder: Surface, airspeed: float, sideways: float, yaw_rate: float) -> float:
    """The angle, in rad, that a rudder loses as the car slides to the left and yaws in the air."""
    return (sideways + rudder.position * yaw_rate) / max(airspeed, LEAST_AIRSPEED)


def roll_lever(car: Vehicle, rudder: Surface) -> float:
    """The rudder's height above the roll axis, in m."""
    return rudder.height - roll_axis_height(car, rudder.position)


def surface_forces(surface: Surface, pressure: float, attack: float) -> tuple[float, float]:
    """The lift and drag, in N, of a rudder or wing at an angle of attack in rad."""
    lift = surface.lift_slope * clip(attack, -surface.stall_angle, surface.stall_angle)
    drag = surface.zero_lift_drag + surface.induced_drag * lift * lift
    return pressure * surface.area * lift, pressure * surface.area * drag


def rudder_of(aero: Aero, end: int) -> Surface:
    return aero.front_rudder if end == 0 else aero.rear_rudder


def wing_of(aero: Aero, end: int) -> Surface:
    return aero.front_wing if end == 0 else aero.rear_wing
