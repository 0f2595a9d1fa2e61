"""The fewest changes of sign that make a log's channels agree on which way the car turns."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np

from vd_analysis.logs.checks.relations import ALIKE, PUSHING, TURNING
from vd_analysis.logs.checks.survey import MOVING, STEERINGS, Likeness, Survey
from vd_analysis.logs.reading import Finding
from vd_core.records import Array

FASTEST_REVERSE = 12.0  # m/s, for most of a log
SLOW = 8.0  # m/s; a log that stays below this may be of a car that reverses
UNLIKE = 0.3  # a correlation
_WITNESSES = {"y": "the path", "yaw_rate": "the yaw rate", "ay": "ay"}
_WITNESSES |= dict.fromkeys(STEERINGS, "the steering")
_TRUST = {"y": 1.3, "yaw_rate": 1.2, "ay": 1.1}  # the steering's is 1


def _flip(survey: Survey, name: str, why: str) -> None:
    if not (origin := survey.origin(name)):
        return
    entry = origin.entry.model_copy(
        update={"sign": -origin.entry.sign, "offset": -origin.entry.offset + 0.0}
    )
    if origin.sign_is_presumed:
        survey.scale(name, -1, replace(origin, entry=entry))
        return
    survey.scale(name, -1)
    words = f"The sign of {survey.label(name)} seems wrong: {why}."
    survey.reading.find(Finding(words, {origin.key: entry}))


def _curvatures(survey: Survey, speed: Array) -> dict[str, Array]:
    """What each channel says of the bend, positive to the left."""
    found = {"y": survey.path_turn() / speed, "yaw_rate": survey["yaw_rate"] / speed}
    found |= {"ay": survey["ay"] / speed**2, **{name: survey[name] for name in STEERINGS}}
    return {name: values for name, values in found.items() if name in survey}


def _with_steering(survey: Survey, across: Array, angle: Array, speed: Array) -> Likeness | None:
    """A driver also steers against a wind or a slide, so only true bends count."""
    steered = angle * np.abs(speed)  # between a car that steers neutrally and one that understeers
    # In a drift, a part of the bend's acceleration is along the car.
    drifts = (np.abs(across) > 3) & (survey["ax"] - survey.push() > np.abs(across) / 4)
    steered[survey.slides() | drifts] = np.nan
    if not (bends := np.isfinite(across * steered)).any() or not steered[bends].any():
        return None
    size = np.sqrt(np.mean(across[bends] ** 2) / np.mean(steered[bends] ** 2))
    return survey.likeness(across, size * steered, 1.25 * TURNING)


def agreements(survey: Survey) -> dict[tuple[str, str], float]:
    """The correlation of each two channels that both tell of bends, where there are any."""
    known = "vx" in survey or "x" in survey
    speed = survey.driving_speed() if known else np.full(len(survey.time), 10.0)
    found = {}
    for (one, first), (other, second) in combinations(_curvatures(survey, speed).items(), 2):
        if one in STEERINGS:
            continue
        across = first * speed**2
        if other in STEERINGS:
            like = _with_steering(survey, across, second, speed)
        else:
            like = survey.likeness(across, second * speed**2, TURNING)
        if like:
            found[one, other] = float(
                np.copysign(np.nan_to_num(like.correlation, nan=1.0), like.ratio)
            )
    return found


def _cost(survey: Survey, name: str) -> float:
    """Of blaming a channel. A path from latitude and longitude cannot be mirrored."""
    if not (origin := survey.origin(name)):
        return 100.0
    if name == "y" and survey.reading.run.topics:  # ROS's maps are seldom mirrored
        return 2.5
    return 0.3 if origin.sign_is_presumed else _TRUST.get(name, 1.0)


def _check_turning(survey: Survey) -> None:
    found = agreements(survey)
    clear = {pair: each for pair, each in found.items() if abs(each) >= ALIKE - 0.1}
    names = list(dict.fromkeys(name for pair in clear for name in pair))

    def cost(signs: dict[str, int]) -> float:
        opposed = sum(signs[a] * signs[b] * each < 0 for (a, b), each in clear.items())
        return 10 * opposed + sum(_cost(survey, name) for name in names if signs[name] < 0)

    ways = (dict(zip(names, each, strict=True)) for each in product((1, -1), repeat=len(names)))
    signs = min(ways, key=cost)
    trusted = " and ".join(dict.fromkeys(_WITNESSES[name] for name in names if signs[name] > 0))
    slow, doubt = np.nanmax(np.abs(survey.speed()), initial=0) < SLOW, ""
    if slow and "vx" in survey and not np.any(survey["vx"] < 0):
        if signs.get("ay", 1) < 0 and any(signs.get(name, 1) < 0 for name in STEERINGS):
            _flip(survey, "vx", "the way that the car turns shows that it reverses")
            return
        doubt = ", unless the car reverses and its speed has no sign"
    elif trusted == _WITNESSES["y"] and not survey.origin("y"):
        doubt = ", unless the longitude counts westwards"
    elif " and " not in trusted:
        doubt = ", so one of the two is reversed"
    for name in (name for name in names if signs[name] < 0):
        drifts = ", or else the car drifts" * (
            name in STEERINGS and not ("vy" in survey or "ax" in survey)
        )
        _flip(survey, name, f"it is opposite to {trusted}{doubt}{drifts}. Left is positive here")
    for name in () if slow else ("yaw_rate", "ay"):
        against = [
            each for pair, each in found.items() if name in pair and not {*pair} & {*STEERINGS}
        ]
        if (
            names
            and name not in names
            and survey.origin(name)
            and against
            and max(map(abs, against)) < UNLIKE
        ):
            words = f"{survey.label(name)} does not follow {trusted}"
            survey.reading.find(Finding(f"{words}; check its source and its mounting."))


def check_signs(survey: Survey) -> None:
    speed = survey["vx"][np.abs(survey["vx"]) > MOVING]
    if len(speed) and np.median(speed) < -FASTEST_REVERSE:
        _flip(survey, "vx", f"the car would reverse at {-np.median(speed):.0f} m/s")
    like = survey.likeness(survey["ax"], survey.push(), PUSHING)
    if like and like.correlation > ALIKE and like.ratio < -0.5:
        _flip(survey, "ax", "it is positive where the car slows down")
    _check_turning(survey)
