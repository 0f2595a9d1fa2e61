"""A skilled driver on a road of any shape: one who reacts at once, and catches a slide."""

from math import atan, atan2, copysign, cos, sin, sqrt

from vd_core.car.brush_tyre import sliding_slip
from vd_core.car.driveline import distribute, regenerate, running_resistance
from vd_core.car.tyre import stiffness_per_load
from vd_core.msg import Odometry, TestStatus, WheelCommand
from vd_core.numerics import GRAVITY, clip
from vd_core.records import Record
from vd_core.roads.layout import RoadLayout
from vd_core.roads.line import RoadLine, along, bend_at, locate
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle, static_load
from vd_plant.driver.lap_plan import LapPlan, at_speed, has_brakes, room
from vd_plant.driver.path_following import Path, Route, correction, guided_point

YAW_FEEDBACK = 0.7  # steering for a missing bend, over what a car with no slip would need
LEARNING = 2.0  # 1/s at which a lasting error in the bend is trimmed away
SPEED_GAIN = 4.0  # 1/s
REACTION = 0.1  # s by which the brakes are put on early
LEAST_ROOM = 0.15
LOST, STUCK = 10.0, 10.0  # m beyond the road's edge, and s without progress, that end a lap


class KnownRoad(RoadLayout):
    friction: float = setting(1.0, "1", "That the driver expects.", gt=0, le=3)
    grade: float = setting(0.0, "1", "Added to the line's.", ge=-1, le=1)
    bank: float = setting(0.0, "1", "Added to the line's.", ge=-1, le=1)


class Lap(Model):
    grip_share: float = setting(
        0.0,
        "1",
        "Of the tyres' grip that sets the speed; 0 leaves it to the other keys.",
        ge=0,
        le=1.5,
    )
    laps: float = setting(1.0, "1", "After which the run ends; 0 for never.", ge=0, le=1000)
    top_speed: float = setting(100.0, "m/s", "That the driver will not pass.", ge=2, le=150)


class Progress(Record):
    distance: float  # along the line
    offset: float  # to its left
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
    drift, sight = (
        cos(heading) * north - sin(heading) * east,
        max(speed * path.preview, 2.5 * car.wheelbase),
    )
    bend = bend_at(line, own.distance + (-speed if reverse else speed) * path.lead)
    bend += correction(-own.offset, -drift, max(speed, 0.1), sight)
    angle = atan(car.wheelbase * bend)
    if not reverse and odom.twist.twist.linear.x > 1.0:
        understeer = way.stability_factor * speed * speed
        missing = car.wheelbase * (bend - odom.twist.twist.angular.z / speed)
        wanted = angle + understeer * car.wheelbase * bend + YAW_FEEDBACK * missing + own.trim
        angle = clip(
            _within_grip(car, odom, friction, wanted), -car.steering.lock, car.steering.lock
        )
        if angle == wanted or copysign(1.0, wanted - angle) * missing < 0.0:
            own.trim += dt * LEARNING * (1.0 + understeer) * missing
    else:
        own.trim = 0.0
    return car.steering.ratio * clip(angle, -car.steering.lock, car.steering.lock)


def work_pedals(
    car: Vehicle, plan: LapPlan, line: RoadLine, own: Progress, speed: float, command: WheelCommand
) -> None:
    soon = own.distance + speed * REACTION
    target, then = along(line, plan.speed, own.distance), along(line, plan.speed, soon)
    slowing = (along(line, plan.speed, soon + line.spacing) ** 2 - then * then) / (
        2.0 * line.spacing
    )
    left = max(room(plan, line, own.distance, speed), LEAST_ROOM)
    wanted = (
        min(slowing, 0.0) + SPEED_GAIN * (target - speed) - along(line, plan.pull, own.distance)
    )
    hardest = at_speed(plan, plan.braking, speed) * min(1.2 * left + LEAST_ROOM, 1.1)
    wanted = clip(wanted, -hardest, at_speed(plan, plan.driving, speed) * left)
    sideways = along(line, plan.turn, own.distance) * speed * speed
    scrub = sideways**2 / (GRAVITY * stiffness_per_load(car.front.tyre, static_load(car, 0)))
    distribute(car, car.mass * (wanted + scrub) + running_resistance(car, speed), command)
    regenerate(car, speed, car.regeneration * left if has_brakes(car) else hardest, command)


def count_laps(
    time: float, lap: Lap, line: RoadLine, start: float, own: Progress, status: TestStatus
) -> None:
    """The run also ends if the car is lost or stuck."""
    covered = own.distance - start
    if covered > own.furthest + line.spacing:
        own.furthest, own.moved_at = covered, time
    goal = lap.laps * line.length if line.closed else line.length - start
    lost = abs(own.offset) > along(line, line.width, own.distance) / 2.0 + LOST
    done = (lap.laps > 0.0 and covered > goal + line.spacing) or lost or time > own.moved_at + STUCK
    status.manoeuvre = clip(covered // line.length + 1.0, 1.0, 1e4)
    status.finished = 1.0 if done else 0.0
