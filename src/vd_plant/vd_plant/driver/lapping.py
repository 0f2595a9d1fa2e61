"""A skilled driver on a road of any shape: one who reacts at once, and catches a slide."""

from math import atan, atan2, copysign, cos, sin, sqrt, tan

from vd_core.car.brush_tyre import sliding_slip
from vd_core.car.driveline import distribute, regenerate, running_resistance
from vd_core.car.tyre import stiffness_per_load
from vd_core.msg import ChassisState, Odometry, TestStatus, WheelCommand
from vd_core.numerics import GRAVITY, clip, lag_share
from vd_core.records import Record
from vd_core.roads.layout import RoadLayout
from vd_core.roads.line import RoadLine, along, bend_at, locate
from vd_core.schema import Model, setting
from vd_core.topics import STALLED
from vd_core.vehicle import Vehicle, axle_of, radius_of, static_load
from vd_plant.driver.lap_plan import LapPlan, at_speed, has_brakes, room
from vd_plant.driver.path_following import Path, Route, correction, guided_point, hand_wheel

YAW_FEEDBACK = 0.7  # steering for a missing bend, over what a car with this understeer would need:
SLIP_PER_AY = 0.004  # rad s^2/m
LEARNING = 2.0  # 1/s at which a lasting error in the bend is trimmed away
HABIT = 1.0  # s
SPEED_GAIN = 4.0  # 1/s
REACTION = 0.1  # s by which the brakes are put on early
LEAST_ROOM = 0.05  # of the grip on a straight, that even a bend at its limit leaves for the pedals
STRAYED, EASING = 0.5, 0.05  # m from the line, and the share of speed for each metre more
LOST, STUCK = 10.0, 10.0  # m beyond the road's edge, and s without progress, that end a lap


class KnownRoad(RoadLayout):
    friction: float = setting(1.0, "1", "Road friction that the driver expects.", gt=0, le=3)
    grade: float = setting(
        0.0, "1", "Grade that the driver expects on top of the centre line's.", ge=-1, le=1
    )
    bank: float = setting(
        0.0, "1", "Bank that the driver expects on top of the centre line's.", ge=-1, le=1
    )


class Lap(Model):
    grip_share: float = setting(
        0.0,
        "1",
        "Share of the tyres' grip that the driver uses on a lap; with 0, other keys set the speed.",
        ge=0,
        le=1.5,
    )
    laps: float = setting(
        1.0, "1", "Number of laps after which the run ends; 0 for no limit.", ge=0, le=1000
    )
    top_speed: float = setting(100.0, "m/s", "Highest speed on a lap.", ge=2, le=150)


class Progress(Record):
    distance: float  # along the line
    offset: float  # to its left
    slide: float  # the sideways speed that the driver has got used to
    trim: float  # of the road-wheel angle
    furthest: float
    moved_at: float  # when that last grew


def _within_grip(car: Vehicle, odom: Odometry, friction: float, angle: float) -> float:
    """Steering beyond the front tyres' peak gains nothing."""
    twist, load = odom.twist.twist, static_load(car, 0)
    course = atan2(twist.linear.y + car.front.distance * twist.angular.z, twist.linear.x)
    yielding = 2.0 * load * friction * car.front.compliance_steer
    peak = atan(sliding_slip(car.front.tyre, load, friction)) + yielding
    return clip(angle, course - peak, course + peak)


def _fresh_slide(car: Vehicle, own: Progress, odom: Odometry, bend: float, dt: float) -> float:
    """The sideways speed that the bend does not explain, and that has not lasted.

    The car's course lags its heading by this, so a driver who went by the course would weave.
    """
    velocity = odom.twist.twist.linear
    slip = bend * velocity.x**2 / (GRAVITY * stiffness_per_load(car.rear.tyre, static_load(car, 2)))
    slide = velocity.y - velocity.x * (car.rear.distance * bend - slip)
    own.slide += lag_share(dt, HABIT) * (slide - own.slide)
    return slide - own.slide


def _forwards(
    car: Vehicle, way: Route, friction: float, own: Progress, odom: Odometry, bend: float, dt: float
) -> float:
    """The road-wheel angle that makes a car that slips turn with this curvature."""
    twist, lock = odom.twist.twist, car.steering.lock
    speed = sqrt(twist.linear.x**2 + twist.linear.y**2)
    missing = (car.wheelbase + SLIP_PER_AY * speed**2) * (bend - twist.angular.z / speed)
    linear = atan(car.wheelbase * bend) + way.stability_factor * speed**2 * car.wheelbase * bend
    wanted = linear + YAW_FEEDBACK * missing + own.trim
    angle = clip(_within_grip(car, odom, friction, wanted), -lock, lock)
    if (wanted - angle) * missing <= 0.0:
        own.trim += dt * LEARNING * missing
    return angle


def steer_on_road(
    car: Vehicle,
    path: Path,
    way: Route,
    line: RoadLine,
    friction: float,
    reverse: bool,
    own: Progress,
    odom: Odometry,
    dt: float,
) -> float:
    """The hand-wheel angle."""
    x, y, east, north = guided_point(car, odom, reverse)
    own.distance, own.offset = locate(line, x, y, own.distance)
    heading, speed = along(line, line.heading, own.distance), sqrt(east * east + north * north)
    drift, slips = cos(heading) * north - sin(heading) * east, odom.twist.twist.linear.x > 1.0
    if slips:
        drift -= _fresh_slide(car, own, odom, bend_at(line, own.distance), dt)
    sight = max(speed * path.preview, 2.5 * car.wheelbase)
    bend = bend_at(line, own.distance + (-speed if reverse else speed) * path.lead)
    bend += correction(-own.offset, -drift, max(speed, 0.1), sight)
    if slips and not reverse:
        return car.steering.ratio * _forwards(car, way, friction, own, odom, bend, dt)
    own.trim = own.slide = 0.0
    return hand_wheel(car, atan(car.wheelbase * bend))


def _wanted_acceleration(plan: LapPlan, line: RoadLine, own: Progress, speed: float) -> float:
    """A driver who has strayed from the line eases off."""
    soon = own.distance + speed * REACTION
    then, after = along(line, plan.speed, soon), along(line, plan.speed, soon + line.spacing)
    slowing = min((after * after - then * then) / (2.0 * line.spacing), 0.0)
    caution = 1.0 / (1.0 + EASING * max(abs(own.offset) - STRAYED, 0.0))
    return slowing + SPEED_GAIN * (caution * along(line, plan.speed, own.distance) - speed)


def _scrub(car: Vehicle, chassis: ChassisState, hand_angle: float) -> float:
    """The deceleration that the side forces cause. The driver does not make up for a slide's."""
    ay, front = chassis.vx * chassis.yaw_rate, car.rear.distance / car.wheelbase
    felt = front * ay * tan(hand_angle / car.steering.ratio) - chassis.vy * chassis.yaw_rate
    linear = ay * ay / (GRAVITY * stiffness_per_load(car.front.tyre, static_load(car, 0)))
    return clip(felt, 0.0, 3.0 * linear)


def work_pedals(
    car: Vehicle,
    plan: LapPlan,
    line: RoadLine,
    own: Progress,
    chassis: ChassisState,
    hand_angle: float,
    command: WheelCommand,
) -> None:
    """The forces here are over the car's mass."""
    speed = copysign(sqrt(chassis.vx**2 + chassis.vy**2), chassis.vx)
    scrub = _scrub(car, chassis, hand_angle)
    steady = (
        scrub + running_resistance(car, speed) / car.mass - along(line, plan.pull, own.distance)
    )
    left, driving = room(plan, line, own.distance, speed), at_speed(plan, plan.driving, speed)
    most = min(max(left * driving, steady + LEAST_ROOM * driving), driving)
    hardest = at_speed(plan, plan.braking, speed) * min(left + 4.0 * LEAST_ROOM, 1.0)
    force = clip(steady + _wanted_acceleration(plan, line, own, speed), -hardest, most)
    distribute(car, car.mass * force, command)
    for wheel in range(4 if force < 0.0 else 0):  # the brakes must also slow the wheels
        command.brake_torque[wheel] -= (
            force * axle_of(car, wheel).wheel_inertia / radius_of(car, wheel)
        )
    by_motors = min(car.regeneration, driving / 2.0) * left  # or the driven wheels would lock first
    regenerate(car, speed, by_motors if has_brakes(car) else hardest, command)


def count_laps(
    time: float, lap: Lap, line: RoadLine, start: float, own: Progress, status: TestStatus
) -> None:
    """The run also ends if the car is lost or stuck."""
    covered = own.distance - start
    if covered > own.furthest + line.spacing:
        own.furthest, own.moved_at = covered, time
    goal = lap.laps * line.length if line.closed else line.length - start
    lost = abs(own.offset) > along(line, line.width, own.distance) / 2.0 + LOST
    done = (lap.laps > 0.0 and covered > goal + line.spacing) or lost
    status.manoeuvre = clip(covered // line.length + 1.0, 1.0, 1e4)
    status.finished = 1.0 if done else STALLED if time > own.moved_at + STUCK else 0.0
