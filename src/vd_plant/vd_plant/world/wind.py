"""Wind, in the road's axes."""

from typing import Annotated

from vd_core.numerics import smoothstep
from vd_core.records import Shape
from vd_core.schema import Model, setting
from vd_plant.world.road import EVERYWHERE, Span

MAX_GUSTS = 16


class Gust(Model):
    cross: float = setting(
        ..., "m/s", "Wind speed that the gust adds to the crosswind.", ge=-100, le=100
    )
    time: Span = setting(EVERYWHERE, "s", "Times at which the gust starts and ends.")
    x: Span = setting(EVERYWHERE, "m", "Range of x in which the gust blows.")
    rise: float = setting(0.2, "s", "Time that the gust takes to build up or die away.", gt=0)
    edge: float = setting(4.0, "m", "Distance over which the gust builds up or dies away.", gt=0)


class Wind(Model):
    head: float = setting(0.0, "m/s", "Headwind speed, blowing against x.", ge=-100, le=100)
    cross: float = setting(
        0.0, "m/s", "Crosswind speed; positive blows from right to left.", ge=-100, le=100
    )
    gusts: Annotated[list[Gust], Shape(MAX_GUSTS)] = setting(
        [], "", "Gusts that add to the crosswind.", max_length=MAX_GUSTS
    )


def _inside(span: list[float], ramp: float, value: float) -> float:
    return smoothstep(value, span[0], span[0] + ramp) - smoothstep(value, span[1], span[1] + ramp)


def crosswind(wind: Wind, time: float, x: float) -> float:
    speed = wind.cross
    for index in range(MAX_GUSTS):
        gust = wind.gusts[index]
        if gust.rise == 0.0:  # past the last
            break
        speed += gust.cross * _inside(gust.time, gust.rise, time) * _inside(gust.x, gust.edge, x)
    return speed
