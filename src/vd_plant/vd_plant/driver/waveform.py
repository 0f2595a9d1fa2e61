"""A sine for steering tests: a few cycles, a sweep, or one cycle with a dwell."""

from math import exp, log, pi, sin

from vd_core.schema import Model, setting


class Sine(Model):
    amplitude: float = setting(
        0.0, "rad", "Amplitude of the sine; positive starts to the left.", ge=-20, le=20
    )
    frequency: float = setting(1.0, "Hz", "Frequency at the start of the sine.", gt=0, le=100)
    end_frequency: float = setting(
        0.0, "Hz", "Frequency at the end of a logarithmic sweep; 0 for no sweep.", ge=0, le=100
    )
    start: float = setting(0.0, "s", "Time at which the sine begins.", ge=0)
    cycles: float = setting(1.0, "1", "Number of cycles of the sine.", gt=0)
    dwell: float = setting(
        0.0, "s", "Length of a pause at the second peak of the sine's first cycle.", ge=0
    )


class SineLimit(Model):
    lateral_acceleration: float = setting(
        0.0,
        "m/s^2",
        "The steering's `sine` is made smaller if a linear car would exceed this; 0 for no limit.",
        ge=0,
    )
    speed: float = setting(
        0.0, "m/s", "The speed for that limit; 0 for the chassis's initial speed.", ge=0, le=300
    )


def sine_at(sine: Sine, time: float) -> float:
    time -= sine.start
    time -= min(max(time - 0.75 / sine.frequency, 0.0), sine.dwell)
    cycles = sine.frequency * time
    if sine.end_frequency > 0.0 and sine.end_frequency != sine.frequency:
        growth = (sine.end_frequency - sine.frequency) / sine.cycles  # 1/s
        length = log(sine.end_frequency / sine.frequency) / growth
        cycles = sine.frequency * (exp(growth * min(time, 2.0 * length)) - 1.0) / growth
    return sine.amplitude * sin(2.0 * pi * cycles) if 0.0 < cycles < sine.cycles else 0.0
