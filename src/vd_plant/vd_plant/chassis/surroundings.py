"""What the 14-DOF car meets: the road's friction, slope and height under it, and the wind."""

from math import cos, sin

from vd_core.numerics import cos_sin, smoothstep
from vd_core.profile import value_at
from vd_core.roads.line import locate
from vd_core.vehicle import Vehicle, wheel_position
from vd_plant.chassis.state import Config, Forces, Motion
from vd_plant.world.road import bump_height, road_friction
from vd_plant.world.roughness import roughness_at
from vd_plant.world.slope import gravity_along, gravity_on
from vd_plant.world.wind import crosswind

RUN_IN = 20.0  # m over which roughness grows to its full size


def _contact_point(car: Vehicle, motion: Motion, wheel: int, further: float) -> tuple[float, float]:
    """On the road, after rolling `further` metres."""
    (ahead, left), cosine, sine = wheel_position(car, wheel), cos(motion.yaw), sin(motion.yaw)
    ahead += further
    return motion.x + cosine * ahead - sine * left, motion.y + sine * ahead + cosine * left


def read_world(config: Config, time: float, motion: Motion, forces: Forces) -> None:
    road, wind = config.road, config.wind
    for wheel in range(4):
        forces.friction[wheel] = road.friction
    for wheel in range(4 if road.patches[0].friction else 0):
        x, y = _contact_point(config.car, motion, wheel, 0.0)
        forces.friction[wheel] = road_friction(road, wheel, time, x, y)
    along, across = -wind.head, crosswind(wind, time, motion.x)
    # On a plain road in still air, the heading makes no difference.
    heading = motion.yaw if along or across or config.line.steps > 0 else 0.0
    cosine, sine = cos_sin(heading)
    grade = road.grade + value_at(config.grades, time)
    if config.line.steps > 0:
        forces.progress = locate(config.line, motion.x, motion.y, forces.progress)[0]
        east, north = cosine * motion.vx - sine * motion.vy, sine * motion.vx + cosine * motion.vy
        gravity = gravity_along(config.line, forces.progress, grade, road.bank, east, north)
    else:
        gravity = gravity_on(grade, road.bank)
    forces.gravity_x, forces.gravity_y, forces.lightening = gravity
    forces.wind_x, forces.wind_y = cosine * along + sine * across, cosine * across - sine * along


def read_heights(config: Config, motion: Motion, forces: Forces, step: float) -> None:
    """The rate at which the road rises to its height at the end of the coming step."""
    further = motion.vx * step
    for wheel in range(4):
        x, y = _contact_point(config.car, motion, wheel, further)
        height = bump_height(config.road, x, y)
        if config.rough:  # it begins smoothly, where the front wheels start
            distance = motion.distance + further - (0.0 if wheel < 2 else config.car.wheelbase)
            start = smoothstep(abs(distance), config.car.wheelbase, config.car.wheelbase + RUN_IN)
            height += start * roughness_at(config.tracks, wheel % 2, distance)
        forces.road_rate[wheel] = (height - motion.road_height[wheel]) / step
