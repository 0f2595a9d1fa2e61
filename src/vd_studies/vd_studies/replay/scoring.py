"""Sets a replay beside the measurements, and says what the figures leave out."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from vd_analysis.signals import MissingSignalError, Signal, Signals
from vd_analysis.verdict import Result, judge
from vd_core.car.calibration import Calibration
from vd_core.errors import listed
from vd_studies.replay.estimation import estimate, sensed_stretches
from vd_studies.replay.log import SETTLING, Log
from vd_studies.replay.sensing import calibration_notes, reading
from vd_studies.replay.stretches import PERIOD, until

COMPARED = ("vx", "yaw_rate", "side_slip", "ay", "roll")
OFF_SPEED = 1.0  # m/s RMS, beyond which the car has not driven what the log did
OFF_SHARE = 0.1  # of the top speed, likewise for a slow car


def _keep(signals: Signals, topic: str, field: str, pieces: Iterable[Signal]) -> None:
    for piece in pieces:
        signals.append(topic, {field: ""}, piece.time, piece.value[:, None])


def _as_read(
    field: str, samples: Iterable[Signal], source: Signals, known: Calibration
) -> Iterator[Signal]:
    """What the sensors would have read of the motion in `source`, when they took these samples."""

    def motion(piece: Signal, name: str) -> Signal:
        return source.beside(f"state/chassis.{name}", piece, margin=1.0)

    for piece in samples:
        yield Signal(piece.time, reading(field, piece.time, partial(motion, piece), known))


def break_notes(log: Log) -> Iterator[str]:
    starts = [0.0, *(each.end for each in log.stretches)]
    ends = [*(each.start for each in log.stretches), log.duration]
    if skipped := [(start, end) for start, end in zip(starts, ends, strict=True) if start < end]:
        spans = listed([f"from {start:.2f} to {end:.2f} s" for start, end in skipped])
        yield (
            f"The log has a hole in its speed or steering, or a restart of its clock, "
            f"{spans}. That is skipped and not scored; the car starts again "
            f"after it, and has up to {SETTLING:g} s to settle."
        )
    if log.stretches[0].start == 0 and (settling := log.stretches[0].settling):
        yield f"The log begins with the wheels turned, so its first {settling:g} s are not scored."


def speed_notes(rms: float, top_speed: float) -> Iterator[str]:
    if rms > min(OFF_SPEED, max(OFF_SHARE * top_speed, OFF_SPEED / 4)):
        yield (
            f"The car misses the log's speed by {rms:.2g} m/s RMS. Unless it spun, it lacks the "
            "power, brakes, grip or reverse gear for this log."
        )


def against_log(result: Result, log: Log) -> Result:
    """Judge a replay again, now beside the measurements."""
    signals, car = result.run.signals, result.run.vehicle
    known = car.calibration
    end = max(piece.time[-1] for piece in signals.pieces("state/chassis.vx")) + PERIOD
    driven = until(log.stretches, end)
    for field in filter(log.has, COMPARED):
        if f"log/chassis.{field}" in signals:  # it has been judged before
            continue
        _keep(signals, "log/chassis", field, log.samples(field, driven))
        if known != Calibration():
            model = _as_read(field, log.samples(field, driven), signals, known)
            _keep(signals, "log/model", field, model)
    measured = not {"state/chassis.ax", "state/chassis.ay"} & log.run.derived
    if measured and log.has("side_slip"):
        with suppress(MissingSignalError):
            samples = log.samples("side_slip", until(sensed_stretches(log), end))
            found = _as_read("side_slip", samples, estimate(log, car).signals, known)
            _keep(signals, "log/estimate", "side_slip", found)
    notes = [*result.run.notes, *log.run.notes, *break_notes(log), *calibration_notes(known)]
    judged = judge(replace(result.run, notes=notes), result.criteria)
    if speed := judged.metrics.get("speed_rms"):
        judged.run.notes += speed_notes(speed.value, log.run.signals.peak("state/chassis.vx"))
    return judged
