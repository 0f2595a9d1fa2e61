"""Channels that are along other axes than the car's: a turned IMU, or speeds along the map's."""

from math import acos, atan2, degrees

import numpy as np
from transforms3d.axangles import axangle2mat
from transforms3d.euler import euler2mat, mat2euler

from vd_analysis.logs.checks.relations import TURNING
from vd_analysis.logs.checks.signs import agreements
from vd_analysis.logs.checks.survey import LEAST_TIME, MOVING, SIGNALS, STEP, Survey
from vd_analysis.logs.map_file import Mounting
from vd_analysis.logs.mounting import heading_of, rotation_of, up_by_orientation
from vd_analysis.logs.reading import Finding
from vd_core.numerics import GRAVITY
from vd_core.records import Array

TILTED, TURNED = 20.0, 25.0  # degrees, beyond what a road's slope or a car's roll explains
SQUARE = 8.0  # degrees within which a mounting is taken to be at a right angle
_ACCELERATIONS, _RATES = ("ax", "ay", "az"), ("roll_rate", "pitch_rate", "yaw_rate")


def _follows_the_path(survey: Survey, given: Array) -> bool:
    travel, heading = survey.path_velocity(), heading_of(survey.reading)
    forward = np.exp(1j * (survey.mean(survey.on_grid(heading)) if heading else np.angle(travel)))
    if (known := np.isfinite(given * forward) & (np.abs(travel) > MOVING)).sum() * STEP < 1:
        return False
    as_world, as_car = (
        np.sqrt(np.mean(np.abs((each - travel) / travel)[known] ** 2))
        for each in (given, given * forward)
    )
    return bool(as_car > max(3 * as_world, 0.03 if heading else 0.3))


def _turns_with_the_car(survey: Survey, given: Array) -> bool:
    """In the car's own frame, the velocity points much the same way through every bend."""
    turn, rate = survey.turn_of(given), survey["yaw_rate"]
    if not (known := np.isfinite(turn * rate)).any():
        return False
    apart = np.linalg.norm((turn - rate)[known]) / np.linalg.norm(rate[known])
    return bool(np.ptp(np.cumsum(rate[known])) * STEP > 0.3 and apart < 0.3)


def check_speed_frame(survey: Survey) -> None:
    if not ("vx" in survey and "vy" in survey):
        return
    given = survey.mean(survey.raw("vx")) + 1j * survey.mean(survey.raw("vy"))
    if (_follows_the_path if "x" in survey else _turns_with_the_car)(survey, given):
        other = "pose" if "x" in survey else "yaw rate"
        words = (
            f"The twist and the {other} disagree: vx and vy follow the axes of the map, where they "
            "should be in the car's frame, so the speed and the side slip are wrong."
        )
        survey.reading.find(Finding(words, {"speed_frame": "world"}))
        survey.put("vx", np.hypot(survey.raw("vx"), survey.raw("vy")))
        survey.forget("vy")


def _vectors(survey: Survey, names: tuple[str, ...]) -> Array:
    return np.array([survey[name] if name in survey else 0 * survey.time for name in names])


def _up(survey: Survey) -> Array | None:
    """Gravity as the IMU reads it: while the car neither turns nor speeds up, or along its turn."""
    felt, turn = _vectors(survey, _ACCELERATIONS), _vectors(survey, _RATES)
    speed, push = survey.speed(), survey.push()
    known = np.isfinite(felt + turn).all(axis=0)
    gyro = any(name in survey for name in _RATES) and bool(turn[:, known].any())
    turning = np.fmax(np.linalg.norm(turn, axis=0), np.abs(survey.path_turn()))
    quiet = known & (np.nan_to_num(np.abs(speed), nan=20) * turning < 1) & ~(np.abs(push) > 1)
    if not known.any():
        return None
    usual, spread = np.median(felt[:, known], axis=1), felt[:, known].std(axis=1)
    on_its_side = gyro and np.any((np.abs(np.abs(usual) / GRAVITY - 1) < 0.03) & (spread < 1))
    if not (on_its_side or abs(usual[2]) > 2 or ("az" in survey and spread[2] > 0.5)):
        quiet &= np.abs(speed) < 0.5  # with no az, a bend or a slide could not be told from a tilt
    if quiet.sum() * STEP >= 1 or quiet.sum() == known.sum():
        up = np.median(felt[:, quiet], axis=1)
    elif gyro and all(name in survey for name in (*_RATES, "az")):
        axis = np.linalg.eigh(turn[:, known] @ turn[:, known].T)[1][:, -1]
        up = axis * np.median(axis @ felt[:, known])
    else:
        return None
    if "az" not in survey and 0.3 * GRAVITY < np.linalg.norm(up) < GRAVITY:
        up[2] = np.sqrt(GRAVITY**2 - up @ up)
    return up if abs(np.linalg.norm(up) / GRAVITY - 1) < 0.12 else None


def _up_by_attitude(survey: Survey) -> Array | None:
    """For an `Imu` that has taken gravity out of its accelerations."""
    if not (found := up_by_orientation(survey.reading)):
        return None
    mean = found[1].mean(axis=1)
    return np.asarray(GRAVITY * mean) if np.linalg.norm(mean) > 0.9 else None


def _levelling(up: Array) -> Array:
    """The least rotation that brings a vector upright; a roll, if it is upside down."""
    over = np.diag([1.0, -1.0, -1.0]) if up[2] < -0.7 * GRAVITY else np.eye(3)
    x, y, z = over @ up / np.linalg.norm(up)
    return np.asarray(axangle2mat([y, -x, 0], acos(z)) @ over if x or y else over)


def _heading(survey: Survey, level: Array) -> tuple[float, Array] | None:
    """How far to the left the levelled sensor points, and what it feels apart from the motion."""
    felt, turn = level @ _vectors(survey, _ACCELERATIONS), level @ _vectors(survey, _RATES)
    push = survey.push()
    bend = survey.speed() * (turn[2] if np.any(np.abs(turn[2]) > 0) else survey.path_turn())
    for cause, other, direction in ((push, bend, 0.0), (bend, push, 90.0)):
        known = np.isfinite(cause + felt[0] + felt[1]) & ~survey.slides()
        if known.sum() * STEP < LEAST_TIME or cause[known].std() < 2 * TURNING:
            continue
        causes = np.column_stack([cause, np.nan_to_num(other), np.ones(len(cause))])[known]
        if causes[:, 1].std() > 1e-6 and abs(np.corrcoef(causes[:, :2].T)[0, 1]) > 0.8:
            continue  # it brakes whenever it turns, so the two cannot be told apart
        gains = np.linalg.lstsq(causes, felt[:, known].T, rcond=None)[0]
        along = gains[0, :2]
        left_over = (felt[:2, known].T - causes @ gains[:, :2]) @ along / (along @ along + 1e-12)
        if 0.6 < np.hypot(*along) < 1.6 and left_over.std() < 0.5 * cause[known].std():
            return direction - degrees(atan2(along[1], along[0])), gains[2]
    return None


def _only_az_is_reversed(survey: Survey) -> bool:
    """The steering or the path says that ay and the yaw rate are right as they are."""
    outside = [
        each for pair, each in agreements(survey).items() if len({*pair} & {"ay", "yaw_rate"}) == 1
    ]
    return sum(outside) > 0.7


def _rounded(angle: float) -> float:
    square = 90 * round(angle / 90)
    angle = square if abs(angle - square) < SQUARE else round(angle)
    return 180.0 if angle == -180 else float(angle)


def check_mounting(survey: Survey, given: Mounting) -> None:
    if not (origin := survey.origin("az") or survey.origin("ay")):
        return
    felt = _up(survey)
    up = _up_by_attitude(survey) if felt is None else felt
    tilt = 0.0 if up is None else degrees(acos(up[2] / np.linalg.norm(up)))
    if (
        tilt > 180 - TILTED
        and felt is not None
        and "az" in survey
        and ("ay" not in survey or _only_az_is_reversed(survey))
    ):
        words = f"The sign of {survey.label('az')} seems wrong: at rest it should read +1 g, or 0."
        entry = origin.entry.model_copy(update={"sign": -origin.entry.sign})
        survey.reading.find(Finding(words, {origin.key: entry}))
        return
    level = np.eye(3) if up is None or tilt < TILTED else _levelling(up)
    found = _heading(survey, level) if "ax" in survey and "ay" in survey else None
    if found and tilt >= TILTED and found[1][2] > 0.9 * GRAVITY:  # a better measure of gravity
        found = _heading(survey, level := _levelling(found[1]) @ level)
    heading = found[0] if found else 0.0
    askew = abs((heading + 90) % 180 - 90) > TURNED  # half a turn alone shows as two wrong signs
    if tilt < TILTED and not askew:
        return
    rotation = euler2mat(0, 0, np.radians(heading)) @ level
    roll, pitch, yaw = (_rounded(degrees(a)) for a in mat2euler(rotation @ rotation_of(given)))
    mounting = given.model_copy(update={"roll_deg": roll, "pitch_deg": pitch, "yaw_deg": yaw})
    how = f"it feels braking and bends as if it were turned by {abs(yaw):.0f} degrees"
    how = f"gravity is {tilt:.0f} degrees from its z axis" if tilt >= TILTED else how
    words = (
        f"The IMU's mounting is not square with the car: {how}, so its readings are not the car's."
    )
    survey.reading.find(Finding(words, {"imu_mounting": mounting}))
    for name in ("roll", "pitch") if up_by_orientation(survey.reading) else ():
        survey.reading.leave_out(SIGNALS[name])
    for name in (*_ACCELERATIONS, *_RATES, "roll", "pitch"):
        survey.forget(name)
