"""What must hold between the sizes of a log's channels, and so shows their units."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

import numpy as np

from vd_analysis.logs.checks.bounds import limits
from vd_analysis.logs.checks.survey import MOVING, SIGNALS, STEERINGS, Likeness, Survey
from vd_core.numerics import GRAVITY
from vd_core.records import Array

TURNING, PUSHING = 0.4, 0.4  # m/s^2 of spread, sideways and forwards, that is more than noise
ALIKE, VERY_ALIKE = 0.8, 0.95  # correlations
UNDERSTEER = 20.0  # m/s, at which a car that understeers needs twice the steering for a bend
CLOSE = 1.22
BANKED = 0.33  # of the lateral acceleration, which is all that a car may feel on an oval
HARDEST_BEND = 60.0  # m/s^2, held for a twentieth of a log
# What a tenth of the samples do not exceed, unless a unit that was only presumed is wrong.
_LIKELY = {"vx": 110.0, "yaw_rate": 4.0, "side_slip": 0.9, "roll": 0.35, "pitch": 0.35}
_LIKELY |= {"roll_rate": 2.0, "pitch_rate": 2.0, "hand": 12.0} | dict.fromkeys(STEERINGS[1:], 0.9)


@dataclass(frozen=True)
class Relation:
    """A value that must lie in a range, and the power of each channel's scale that is in it."""

    value: float
    low: float
    high: float
    powers: dict[str, int]
    words: str  # with a place for the value
    firm: bool = False  # enough to tell of a wrong scale that no unit explains

    def holds(self, factors: dict[str, float]) -> bool:
        scaled = self.value * prod(factors.get(n, 1.0) ** p for n, p in self.powers.items())
        if self.is_equality and scaled != self.value:  # another unit must fit well to be believed
            return 1 / CLOSE <= scaled <= CLOSE
        return self.low <= scaled <= self.high

    @property
    def is_equality(self) -> bool:
        return 0 < self.low < 1 < self.high < 2

    def __str__(self) -> str:
        return self.words.format(f"{self.value:.3g}")


def _equal(
    like: Likeness | None, powers: dict[str, int], one: str, other: str, low: float = 0.7
) -> Iterator[Relation]:
    if like and not like.correlation < ALIKE:
        words = f"{one} is {{}} times {other}"
        firm = like.correlation > (ALIKE if abs(np.log2(abs(like.ratio))) > 1 else VERY_ALIKE)
        yield Relation(abs(like.ratio), low, 1.4, powers, words, firm)


def _least_felt(across: Array) -> float:
    """Bends that all go one way may be banked."""
    left, right = (np.nanmax(side * across, initial=0) for side in (1, -1))
    return BANKED if min(left, right) < 0.15 * max(left, right) else 0.7


def _with_path(survey: Survey) -> Iterator[Relation]:
    travel, turn = survey.path_speed(), survey.path_turn()
    speed = np.hypot(survey["vx"], np.nan_to_num(survey["vy"]))
    both = np.isfinite(speed) & (travel > 0) & (np.fmax(speed, travel) > MOVING)
    if both.sum() > 5 and speed[both].any():
        low, ratio, high = np.percentile(speed[both] / travel[both], [25, 50, 75])
        if high < 1.5 * low:
            # With no vy, a car that slides through every bend covers more than its vx.
            may_slide = "vy" not in survey and np.nanmin(np.abs(turn * travel), initial=9) > 3
            least, powers = 0.5 if may_slide else 1 / CLOSE, {"vx": 1, "x": -1, "time": 1}
            words = "the speed is {} times that along the path"
            yield Relation(float(ratio), least, CLOSE, powers, words, high < 1.1 * low)
    pace = travel if "vx" not in survey else np.fmin(travel, 3 * np.abs(survey["vx"]))
    like = survey.likeness(pace * survey["yaw_rate"], pace * turn, TURNING)
    yield from _equal(like, {"yaw_rate": 1, "time": 1}, "the yaw rate", "that of the path")
    like = survey.likeness(survey["ay"], travel * turn, 2 * TURNING)
    yield from _equal(
        like, {"ay": 1, "x": -1, "time": 2}, "ay", "what the path needs", _least_felt(travel * turn)
    )


def _with_speed(survey: Survey) -> Iterator[Relation]:
    speed, rate = survey["vx"], survey["yaw_rate"]
    slide = np.nan_to_num(survey.mean(survey.rate(survey.raw("vy"))))
    if not np.any(np.abs(slide) > np.nanmax(np.abs(speed * rate), initial=0) / 2):
        like = survey.likeness(survey["ay"], speed * rate, TURNING)
        yield from _equal(
            like,
            {"ay": 1, "vx": -1, "yaw_rate": -1},
            "ay",
            "speed times yaw rate",
            _least_felt(speed * rate),
        )
    like = survey.likeness(survey["ax"], survey.push(), PUSHING)
    # A slope, a slide or a spinning wheel makes them differ.
    if like and like.correlation > 0.9 and "vx" in survey and not survey.slides().any():
        yield from _equal(like, {"ax": 1, "vx": -1, "time": 1}, "ax", "the rate of the speed")
    bends = np.abs(survey.raw("vx") * survey.raw("yaw_rate"))
    if len(bends := bends[np.isfinite(bends)]):
        words = "speed times yaw rate comes to {} m/s², which no car can reach"
        hardest = float(np.percentile(bends, 95))
        yield Relation(hardest, 0, HARDEST_BEND, {"vx": 1, "yaw_rate": 1}, words)


def steering_length(survey: Survey, name: str) -> float:
    """Steering angle over curvature: the wheelbase, times the ratio and any understeer."""
    speed = np.where(survey.slides() | np.isnan(survey["vx"]), np.nan, survey.driving_speed())
    across = speed * survey["yaw_rate"]
    like = survey.likeness(survey[name], survey["yaw_rate"] / speed, 1e-4)
    turning = np.nanmax(np.abs(across), initial=0) > 2 * TURNING
    return abs(like.ratio) if like and turning and like.correlation > ALIKE else np.nan


def _with_steering(survey: Survey) -> Iterator[Relation]:
    for name in STEERINGS:
        if not (origin := survey.origin(name)) or np.isnan(length := steering_length(survey, name)):
            continue
        tiny = survey.sizes[name].max() < 0.1 and not origin.either_steering
        low, high = (2.5 if tiny else 0.1, 250.0) if name == "hand" else (0.1, 20.0)
        high *= 1 + float(np.nanmean(survey["vx"] ** 2)) / UNDERSTEER**2
        words = "a bend takes {} rad of steering for each 1/m, as in no car"
        yield Relation(length, low, high, {name: 1, "vx": 1, "yaw_rate": -1}, words)


def _alone(survey: Survey) -> Iterator[Relation]:
    ranges = limits()
    for name, sizes in survey.sizes.items():
        if name in "xy" or not (origin := survey.origin(name)):
            continue
        if name in ("roll", "pitch") and origin.unit_is == "stated":
            continue  # more likely they are not the body's
        words = f"it comes to {{}} {survey.reading.run.signals.unit(SIGNALS[name])}"
        usual, most = np.percentile(sizes, [90, 99])
        yield Relation(float(most), 0, ranges[SIGNALS[name]][1], {name: 1}, words)
        if origin.unit_is != "stated" and name in _LIKELY:
            yield Relation(float(usual), 0, _LIKELY[name], {name: 1}, words)
    upwards: Array = survey.sizes.get("az", np.zeros(1))
    low, middle, high = np.percentile(upwards, [25, 50, 75])
    if (
        high < 1.3 * low
        and min(abs(np.log(middle * each)) for each in (1, 1 / GRAVITY, GRAVITY**-2)) < 0.15
    ):
        yield Relation(middle / GRAVITY, 0.8, 1.2, {"az": 1}, "gravity comes to {} g")


def relations_in(survey: Survey) -> list[Relation]:
    kinds = (_with_speed, _with_path, _with_steering, _alone)
    return [relation for kind in kinds for relation in kind(survey)]
