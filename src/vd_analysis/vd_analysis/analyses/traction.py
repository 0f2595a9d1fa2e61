"""Slip and friction use, and the operating point on the friction curve (Inoue 2013)."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from vd_analysis.analyses.contract import (
    SPEED,
    Analysis,
    Span,
    kmh,
    level_on,
    metric,
    need_length,
    size_on,
)
from vd_analysis.analyses.manoeuvre import NOISE, is_scripted
from vd_analysis.analyses.script import only_drives
from vd_analysis.figures import Figure, Line, line, time_line
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signal
from vd_core.car.driveline import equilibrium_share, slip_law_gain
from vd_core.car.friction import FrictionCurve, friction_at
from vd_core.schema import setting
from vd_core.vehicle import WHEELS, radius_of, static_load

SLIPS = np.linspace(0, 1, 401)
ROLLING = 0.01  # slip


def _worst_wheel(run: Run) -> int:
    return int(np.argmax([wheel.rms for wheel in run.signals.wheels("state/wheels.slip_ratio")]))


def _friction_curves(run: Run) -> Iterator[Line]:
    plant = run.node("wheel_slip")
    for surface in [plant["surface"], *(change["surface"] for change in plant["changes"])]:
        curve = FrictionCurve.model_validate(surface)
        yield Line(
            f"road, peak {curve.D:g}", SLIPS, np.array([friction_at(curve, s) for s in SLIPS])
        )


def _equilibrium_curves(run: Run, wheel: int) -> Iterator[Line]:
    """Eq 7, or with the limiter eq 13, for the least and the greatest request."""
    car, requests = run.vehicle, run.source(f"command/wheels.drive_torque[{wheel}]").value
    shares = np.array([equilibrium_share(car, wheel, slip) for slip in SLIPS])
    with suppress(MissingSignalError):
        law = run.node("traction_limiter")
        if law["enabled"] and law["mode"] == "limit":
            gain = law["gain"] or slip_law_gain(car, wheel, law["slip_limit"], law["matched_slip"])
            shares = np.minimum(shares, gain * np.sqrt(np.maximum(law["slip_limit"] - SLIPS, 0)))
    for torque in sorted({requests.min(), requests.max()} - {0}):
        friction = shares * torque / (radius_of(car, wheel) * static_load(car, wheel))
        yield Line(f"equilibrium at {torque:.4g} N m", SLIPS, friction, "dash")


class Traction(Analysis):
    start: float = setting(0.0, "s", "Friction use is averaged from this time.", ge=0)
    least_speed: float = setting(1.0, "m/s", "Slip is judged above this speed.", ge=0)

    def unmet_needs(self, run: Run) -> Iterator[str]:
        """The run lasts for half a second from `start`. The car passes `least_speed`, and from
        `start` on a wheel slips by 1 % or more. Unless the scenario brakes, a log gains speed,
        and that slip is from driving."""
        speed = run.signals[SPEED]
        need_length(speed.time[-1], self.start + 0.5, "to judge the traction")
        if speed.peak <= self.least_speed:
            raise MissingSignalError(
                f"the car reaches only {kmh(speed.peak)}, and slip is judged above "
                f"{kmh(self.least_speed)}"
            )
        slips = run.signals.wheels("state/wheels.slip_ratio")
        if max(slip.between(self.start).peak for slip in slips) < ROLLING:
            raise MissingSignalError(
                f"from {self.start:g} s on, no wheel is driven or braked hard enough to slip by 1 %"
            )
        nodes = run.settings.get("nodes") or {}
        if not is_scripted(run) and only_drives(nodes):
            size = np.abs(speed.mean(NOISE).value)
            if (size - np.minimum.accumulate(size)).max() < self.least_speed:
                raise MissingSignalError("the scenario accelerates, and the car never gains speed")
            if max(slip.between(self.start).value.max() for slip in slips) < ROLLING:
                raise MissingSignalError(
                    "the scenario accelerates, and the wheels slip only in braking"
                )
        yield from ()

    def _while_moving(self, run: Run) -> list[Signal]:
        """Each wheel's slip, with NaN below the least speed."""
        wheels = run.signals.wheels("state/wheels.slip_ratio")
        moving = np.abs(run.signals["state/chassis.vx"].at(wheels[0].time)) > self.least_speed
        return [Signal(wheel.time, np.where(moving, wheel.value, np.nan)) for wheel in wheels]

    @metric("", "Wheel slip at the end", size_on("Slip ratio"), whole=True)
    def slip_end(self, run: Run) -> float:
        """Greatest slip ratio at the end."""
        return max(abs(float(w.value[-1])) for w in run.signals.wheels("state/wheels.slip_ratio"))

    @metric("", "Peak wheel slip", size_on("Slip ratio while moving"))
    def slip_peak(self, run: Run) -> float:
        """Greatest slip ratio, driving or braking, while the car is above the least speed."""
        slips = np.abs([wheel.value for wheel in self._while_moving(run)])
        return float(np.fmax.reduce(slips, axis=None))

    @metric("%", "Mean friction use", level_on("Tyre use"), whole=True)
    def friction_use_pct(self, run: Run) -> float:
        """Mean share of the road's peak friction that the wheel with most slip uses."""
        used, peak = (
            run.signals[f"state/wheels.{name}[{_worst_wheel(run)}]"].between(self.start).value
            for name in ("load_rate", "friction")
        )
        return 100 * float(np.mean(used / peak)) if peak.all() else np.nan

    def judged_over(self, run: Run, name: str) -> Span:
        end = float(run.signals["state/chassis.vx"].time[-1])
        return {"slip_end": (0.9 * end, end), "friction_use_pct": (self.start, end)}.get(name)

    def figures(self, run: Run) -> Iterator[Figure]:
        slips = zip(WHEELS, self._while_moving(run), strict=True)
        yield Figure("Slip ratio while moving", "slip", [time_line(n, [s]) for n, s in slips])
        wheel = _worst_wheel(run)
        lines: list[Line] = []
        with suppress(MissingSignalError):
            lines += _friction_curves(run)
            lines += _equilibrium_curves(run, wheel)
        slip, force, load, spin = (
            run.signals[f"state/wheels.{name}[{wheel}]"]
            for name in ("slip_ratio", "force_x", "load", "spin")
        )
        friction = force.value / np.maximum(load.value, 1e-9)
        path = line(f"path of {WHEELS[wheel]}", slip.value, friction, "dots")
        end = Line("end", slip.value[-1:], friction[-1:], "dots")
        yield Figure("Friction over slip", "force / load", [*lines, path, end], "slip ratio")
        speed = run.signals["state/chassis.vx"]
        tread = line(
            f"tread of {WHEELS[wheel]}", spin.time, radius_of(run.vehicle, wheel) * spin.value
        )
        yield Figure("Wheel and car speed", "m/s", [line("car", speed.time, speed.value), tread])
