"""A whole fit: first without the end of each log, to test it there, and then with it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import degrees

import numpy as np

from vd_analysis.figures import FIELD_LABELS, SCALES, Figure, Line, line
from vd_analysis.signals import Signal
from vd_core.vehicle import Vehicle
from vd_runner.scenario import rebuild
from vd_studies.fit.identification import Identified, Value, identify
from vd_studies.fit.problem import Problem
from vd_studies.fit.trial import UNITS, WEIGHTS, Trial, time_after, weighted
from vd_studies.fit.uncertainty import FINEST
from vd_studies.fit.unknowns import Unknown
from vd_studies.replay.scoring import speed_notes

LONG_STEP = 0.002  # s
POOR = 0.5  # an error of this share of the signal itself
WORSE, OTHER_RATIO = 1.5, 0.15  # a factor on an error; a gain's distance from 1

Errors = list[dict[str, Signal]]  # for each log and field


@dataclass(frozen=True)
class Plan:
    unknowns: list[Unknown]
    hold_out: float  # the share of each log's driving that tests the fit
    refit: bool  # whether the car that is saved is then fitted to that share too
    rounds: int
    jobs: int


@dataclass(frozen=True)
class Score:
    """RMS errors, in degrees."""

    part: str
    field: str
    unit: str
    before: float
    after: float


@dataclass(frozen=True)
class Findings:
    car: Vehicle
    method: str
    values: list[Value]
    scores: list[Score]
    notes: list[str]
    figures: list[Figure]


def _errors(trials: Sequence[Trial], car: Vehicle) -> Errors:
    return [trial.errors(trial.track(car), car.calibration) for trial in trials]


def _quickened(trial: Trial, errors: dict[str, Signal]) -> Trial:
    """With a longer step, which halves the work, if the starting car's `errors` stay the same."""
    scenario = trial.scenario
    if scenario.settings["nodes"]["chassis"]["step"] >= LONG_STEP:
        return trial
    longer = rebuild(scenario.settings, scenario.name, [f"chassis.step={LONG_STEP}"])
    quick = Trial(trial.log, longer)
    (again,) = _errors([quick], scenario.graph.vehicle)
    same = all(WEIGHTS[field] * (again[field] - errors[field]).rms < FINEST for field in errors)
    return quick if same else trial


def _rms(errors: Errors, spans: Sequence[tuple[float, float]]) -> dict[str, float]:
    """Of all the logs together, each between two times. A run that broke counts as the worst."""
    pooled = defaultdict(list)
    for of_log, (start, end) in zip(errors, spans, strict=True):
        for field, error in of_log.items():
            if len(inside := error.value[(start < error.time) & (error.time <= end)]):
                worst = weighted(field, inside) / WEIGHTS[field]
                pooled[field].append(np.where(np.isnan(inside), worst, inside))
    return {f: degrees(np.sqrt(np.mean(np.concatenate(e) ** 2))) for f, e in pooled.items()}


def _scores(
    part: str, before: Errors, after: Errors, spans: Sequence[tuple[float, float]]
) -> list[Score]:
    was, now = _rms(before, spans), _rms(after, spans)
    return [Score(part, field, UNITS[field], was[field], now[field]) for field in now]


def _overlays(trial: Trial, split: float, cars: dict[str, dict[str, Signal]]) -> Iterator[Figure]:
    for field, seen in trial.measured.items():
        scale = SCALES[UNITS[field]]
        lines = [line("log", seen.time, scale * seen.value)]
        for name, errors in cars.items():
            model = scale * (seen.value + errors[field].value)
            lines.append(line(name, seen.time, model, "dot" if name == "before" else "solid"))
        if split < seen.time[-1]:
            span = scale * np.array([seen.value.min(), seen.value.max()])
            lines.append(Line("held out from here", np.full(2, split), span, "dash"))
        yield Figure(f"{FIELD_LABELS[field]}: {trial.log.run.name}", UNITS[field], lines)


def _warnings(trial: Trial, car: Vehicle) -> Iterator[str]:
    track = trial.track(car)
    if np.isnan(track["vx"].value).any():
        yield "The replay of the fitted car diverges, so its values mean little."
        return
    speed = trial.log.measured("vx")
    yield from speed_notes((track["vx"] - speed).rms, speed.peak)
    for field, error in trial.errors(track, car.calibration).items():
        if error.rms > max(POOR * trial.measured[field].rms, 1 / WEIGHTS[field]):
            yield (
                f"The fitted car misses the {field.replace('_', ' ')} by {degrees(error.rms):.1f} "
                f"{UNITS[field]} RMS, so its values mean little. Check the log's signs and "
                "units, and the steering ratio."
            )


def _advice(found: Identified, scores: list[Score]) -> Iterator[str]:
    for score in scores:
        if (
            score.part == "held out"
            and score.after > WORSE * score.before + FINEST * degrees(1) / WEIGHTS[score.field]
        ):
            yield (
                f"The fit made the held-out {score.field.replace('_', ' ')} worse. Give it more "
                "varied driving, or name fewer keys with --fit."
            )
    gain = found.car.calibration.steering_gain
    doubt = max((v.uncertainty or 0 for v in found.values if v.key.endswith("_gain")), default=0)
    if abs(gain - 1) > max(OTHER_RATIO, 2 * doubt):
        yield (
            f"If the log has the hand wheel's angle, a steering gain of {gain:.2f} suggests a "
            f"steering.ratio of {found.car.steering.ratio / gain:.3g}. Only a replay applies the "
            "gain, so correct the ratio and fit again."
        )


def _method(plan: Plan, names: str) -> str:
    first = f"the first {100 * (1 - plan.hold_out):g} % of the driving"
    if not plan.hold_out:
        return f"Fitted to all of {names}, with nothing held out."
    if plan.refit:
        return f"Fitted to all of {names}, after a trial fit to {first}, tested on the rest."
    return f"Fitted to {first} in {names}, and tested on the rest."


def study(trials: Sequence[Trial], plan: Plan, progress: Callable[[], object]) -> Findings:
    """The trials are of whole logs, and start from one car."""
    start = trials[0].scenario.graph.vehicle
    splits = [time_after(t.log, 1 - plan.hold_out) if plan.hold_out else np.inf for t in trials]
    before = _errors(trials, start)
    quick = list(map(_quickened, trials, before))
    early = [Trial(t.log, t.scenario, end) for t, end in zip(quick, splits, strict=True)]
    found = identify(Problem(early, start, plan.unknowns, plan.jobs, progress), plan.rounds)
    tested = _errors(trials, found.car)
    scores = _scores("held out", before, tested, [(split, np.inf) for split in splits])
    scores += _scores("fitted", before, tested, [(-np.inf, split) for split in splits])
    cars = {"before": before, "fitted": tested}
    if plan.hold_out and plan.refit:
        whole = Problem(quick, start, plan.unknowns, plan.jobs, progress)
        found = identify(whole, plan.rounds, found.offsets)
        cars = {"before": before, "fitted": tested, "refitted": _errors(trials, found.car)}
        scores += _scores("refitted", before, cars["refitted"], [(-np.inf, np.inf)] * len(trials))
    notes = list(_advice(found, scores))
    figures: list[Figure] = []
    for index, trial in enumerate(trials):
        notes += [f"{trial.log.run.name}: {note}" for note in _warnings(trial, found.car)]
        figures += _overlays(trial, splits[index], {name: e[index] for name, e in cars.items()})
    method = _method(plan, ", ".join(repr(trial.log.run.name) for trial in trials))
    return Findings(found.car, method, found.values, scores, notes, figures)
