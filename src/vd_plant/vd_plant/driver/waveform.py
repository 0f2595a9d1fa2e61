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


def sine_at(sine: Sine, time: float) -> float:
    time -= sine.start
    time -= min(max(time - 0.75 / sine.frequency, 0.0), sine.dwell)
    cycles = sine.frequency * time
    if sine.end_frequency > 0.0 and sine.end_frequency != sine.frequency:
        growth = (sine.end_frequency - sine.frequency) / sine.cycles  # 1/s
        length = log(sine.end_frequency / sine.frequency) / growth
        cycles = sine.frequency * (exp(growth * min(time, 2.0 * length)) - 1.0) / growth
    return sine.amplitude * sin(2.0 * pi * cycles) if 0.0 < cycles < sine.cycles else 0.0
