"""How well a model or an estimate agrees with what it stands for."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import degrees

from vd_analysis.analyses.contract import Analysis, metric
from vd_analysis.figures import FIELD_LABELS, SCALES, Figure, time_line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, rms_of
from vd_core.schema import setting

_SHOWN = {
    "vx": "km/h",
    "yaw_rate": "deg/s",
    "side_slip": "deg",
    "ay": "m/s²",
    "roll": "deg",
    "pitch": "deg",
}


def _error(run: Run, reference: str, other: str, field: str, start: float) -> float:
    """The RMS difference, at the reference's own samples."""
    pieces = run.signals.pieces(f"{reference}.{field}")
    counted = (piece.between(start) for piece in pieces if piece.time[-1] >= start)
    return rms_of(piece - run.signals.beside(f"{other}.{field}", piece) for piece in counted)


def _overlays(
    run: Run, title: str, sources: dict[str, str], fields: Iterable[str] = _SHOWN
) -> Iterator[Figure]:
    for field in fields:
        with suppress(MissingSignalError):
            scale = SCALES.get(_SHOWN[field], 1.0)
            lines = [
                time_line(name, run.signals.pieces(f"{topic}.{field}"), scale)
                for name, topic in sources.items()
            ]
            yield Figure(f"{FIELD_LABELS[field]}: {title}", _SHOWN[field], lines)


def _model(run: Run) -> str:
    """The simulated car as the log's sensors would read it, where a calibration says how."""
    return "log/model" if "log/model.vx" in run.signals else "state/chassis"


class LogAgreement(Analysis):
    """The simulated car against the log that `vd replay` drove it with."""

    start: float = setting(0.0, "s", "Errors count from this time.", ge=0)

    @metric("deg/s", "Model's yaw-rate error")
    def yaw_rate_rms_dps(self, run: Run) -> float:
        """RMS error of the model's yaw rate."""
        return degrees(_error(run, "log/chassis", _model(run), "yaw_rate", self.start))

    @metric("deg", "Model's side-slip error")
    def side_slip_rms_deg(self, run: Run) -> float:
        """RMS error of the model's side slip."""
        return degrees(_error(run, "log/chassis", _model(run), "side_slip", self.start))

    @metric("m/s²", "Model's lateral acceleration error")
    def ay_rms(self, run: Run) -> float:
        """RMS error of the model's lateral acceleration, with the log's own noise."""
        return _error(run, "log/chassis", _model(run), "ay", self.start)

    @metric("m/s", "Model's speed error")
    def speed_rms(self, run: Run) -> float:
        """RMS error with which the model follows the log's speed."""
        return _error(run, "log/chassis", _model(run), "vx", self.start)

    @metric("deg", "Estimator's side-slip error")
    def estimator_side_slip_rms_deg(self, run: Run) -> float:
        """RMS error of side slip as the estimator finds it from the log's other channels."""
        return degrees(_error(run, "log/estimate", "log/chassis", "side_slip", self.start))

    def figures(self, run: Run) -> Iterator[Figure]:
        log = {"log": "log/chassis"}
        yield from _overlays(run, "model and log", {"model": _model(run)} | log)
        yield from _overlays(
            run, "estimator and log", {"estimate": "log/estimate"} | log, ["side_slip"]
        )


class Estimation(Analysis):
    """The estimator against the simulated truth."""

    start: float = setting(0.5, "s", "Errors count from this time.", ge=0)

    @metric("m/s", "Error of the estimated speed")
    def estimated_speed_rms(self, run: Run) -> float:
        """RMS error of the estimated speed."""
        return _error(run, "estimate/chassis", "state/chassis", "vx", self.start)

    @metric("deg", "Error of the estimated side slip")
    def estimated_side_slip_rms_deg(self, run: Run) -> float:
        """RMS error of the estimated side slip."""
        return degrees(_error(run, "estimate/chassis", "state/chassis", "side_slip", self.start))

    @metric("deg", "Error of the estimated roll")
    def estimated_roll_rms_deg(self, run: Run) -> float:
        """RMS error of the estimated roll."""
        return degrees(_error(run, "estimate/chassis", "state/chassis", "roll", self.start))

    @metric("", "Estimated friction at the end")
    def estimated_friction_end(self, run: Run) -> float:
        """Friction at the front left tyre, as estimated at the end."""
        return float(run.signals["estimate/wheels.friction[0]"].value[-1])

    def figures(self, run: Run) -> Iterator[Figure]:
        yield from _overlays(
            run, "truth and estimate", {"estimate": "estimate/chassis", "true": "state/chassis"}
        )
