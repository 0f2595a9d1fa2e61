"""A driver who steers for the bend that is coming, and corrects what was seen a moment ago."""

from math import atan, copysign, cos, sin, sqrt
from typing import Annotated, Literal

from pydantic import model_validator

from vd_core.manoeuvres.lane_change import Course, line_through
from vd_core.msg import Odometry
from vd_core.numerics import GRAVITY, clip
from vd_core.orientation import yaw_of
from vd_core.profile import Points, Profile, profile, value_at
from vd_core.records import Array, Record, Shape
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle, static_load, stiffness_per_load

MEMORY = 2048  # periods
SPAN = 2.0  # m either way over which a path's slope and bend are seen
SLOWEST = 3.0  # m/s
NEAREST = 8.0  # m that the driver looks ahead, however slow the car


class Path(Model):
    shape: Literal["none", "straight", "circle", "points", "road", Course] = setting(
        "none", "", "The path that the driver follows."
    )
    radius: float = setting(100.0, "m", "Radius of the `circle` path; positive turns left.")
    points: Points = setting([], "m, m", "The `points` path, as `[x, y]` pairs with x rising.")
    preview: float = setting(
        0.75, "s", "Time within which the driver aims to remove a path error.", ge=0.1
    )
    lead: float = setting(0.12, "s", "How early the driver steers for a coming bend.", ge=0)
    gain: float = setting(
        1.3,
        "1",
        "Steering that the driver asks for, as a multiple of what a linear car needs.",
        gt=0,
        le=5,
    )
    delay: float = setting(0.15, "s", "The driver's reaction time to a path error.", ge=0, le=1)

    @model_validator(mode="after")
    def _can_be_followed(self) -> "Path":
        if abs(self.radius) < 3 or (self.shape == "points") != bool(self.points):
            raise ValueError("a radius is at least 3 m, and points go with shape: points")
        return self


class Route(Record):
    follows: bool
    circle: bool
    road: bool
    line: Profile
    stability_factor: float
    delay: int  # periods


class Memory(Record):
    corrections: Annotated[Array, Shape(MEMORY)]
    count: int
    reverse: bool


def _stability_factor(car: Vehicle) -> float:
    """The understeer that the driver has learnt, in s^2/m^2."""
    slips = []
    for wheel, axle in ((0, car.front), (2, car.rear)):
        load = static_load(car, wheel)
        slips.append(1 / stiffness_per_load(axle.tyre, load) + 2 * load * axle.compliance_steer)
    return max(0.0, (slips[0] - slips[1]) / (GRAVITY * car.wheelbase))


def steering_for(car: Vehicle, lateral_acceleration: float, speed: float) -> float:
    """The hand-wheel angle of a linear car in a steady bend."""
    bend = lateral_acceleration / speed**2
    return car.steering.ratio * car.wheelbase * bend * (1 + _stability_factor(car) * speed**2)


def route(path: Path, car: Vehicle, period: float) -> Route:
    points = path.points
    if path.shape in ("iso3888_1", "iso3888_2"):
        points = line_through(path.shape, car.width, car.wheelbase)
    return Route(
        follows=path.shape != "none",
        circle=path.shape == "circle",
        road=path.shape == "road",
        line=profile(points),
        stability_factor=_stability_factor(car),
        delay=min(round(path.delay / period), MEMORY - 1),
    )


def _bend(line: Profile, x: float) -> float:
    return (value_at(line, x + SPAN) - 2.0 * value_at(line, x) + value_at(line, x - SPAN)) / SPAN**2


def guided_point(car: Vehicle, odom: Odometry, reverse: bool) -> tuple[float, float, float, float]:
    """The place and velocity, in the road's axes, of the point that the driver puts on the path.

    It is the centre of gravity, or in reverse the rear axle, which then leads.
    """
    place, twist = odom.pose.pose.position, odom.twist.twist
    yaw, behind = yaw_of(odom.pose.pose.orientation), car.rear.distance if reverse else 0.0
    ahead, left = twist.linear.x, twist.linear.y - behind * twist.angular.z
    east, north = cos(yaw) * ahead - sin(yaw) * left, sin(yaw) * ahead + cos(yaw) * left
    return place.x - behind * cos(yaw), place.y - behind * sin(yaw), east, north


def correction(error: float, growth: float, speed: float, sight: float) -> float:
    """The bend that removes, within `sight`, an error to the right that grows at this rate."""
    return 2.0 * (error + sight / speed * growth) / sight**2


def hand_wheel(car: Vehicle, angle: float) -> float:
    """The hand-wheel angle that comes nearest to this road-wheel angle."""
    return car.steering.ratio * clip(angle, -car.steering.lock, car.steering.lock)


def steer_along(car: Vehicle, path: Path, way: Route, memory: Memory, odom: Odometry) -> float:
    """The hand-wheel angle."""
    x, y, along, across = guided_point(car, odom, memory.reverse)
    speed = max(odom.twist.twist.linear.x, SLOWEST)
    sight = max(speed * path.preview, NEAREST)
    if way.circle:
        distance = copysign(max(sqrt(x**2 + (y - path.radius) ** 2), 1e-3), path.radius)
        error = distance - path.radius
        growth = (x * along + (y - path.radius) * across) / distance
        bend = 1.0 / path.radius
    else:
        slope = (value_at(way.line, x + SPAN) - value_at(way.line, x - SPAN)) / (2.0 * SPAN)
        error, growth = value_at(way.line, x) - y, slope * along - across
        bend = _bend(way.line, x + (0.0 if memory.reverse else speed * path.lead))
    if memory.reverse:  # slowly, so with no delay and no slip
        bend += correction(error, growth, max(-odom.twist.twist.linear.x, 0.1), 2.5 * car.wheelbase)
        return hand_wheel(car, atan(car.wheelbase * bend))
    memory.corrections[memory.count % MEMORY] = correction(error, growth, speed, sight)
    bend += memory.corrections[(memory.count - way.delay) % MEMORY]
    memory.count += 1
    angle = path.gain * car.wheelbase * (1.0 + way.stability_factor * speed**2) * bend
    return hand_wheel(car, angle)
