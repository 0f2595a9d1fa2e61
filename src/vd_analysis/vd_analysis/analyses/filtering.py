"""Filters that the test standards prescribe."""

from math import pi

import numpy as np

from vd_analysis.signals import MissingSignalError, Signal

# ISO 2631-1, in Hz: f3, f4, and then f5 and f6 with their Q, where the weighting has that step.
WEIGHTINGS = {"Wk": (12.5, 12.5, (2.37, 0.91, 3.35, 0.91)), "Wd": (2.0, 2.0, None)}


def _evenly(signal: Signal) -> tuple[Signal, float]:
    """On an even time base, with its rate in Hz."""
    if len(signal.time) < 50 or not np.ptp(signal.time):
        raise MissingSignalError("too few samples to filter")
    time, step = np.linspace(signal.time[0], signal.time[-1], len(signal.time), retstep=True)
    return Signal(time, signal.at(time)), 1 / float(step)


def low_pass(signal: Signal, cutoff: float) -> Signal:
    """A sixth-order Butterworth filter, forwards and backwards."""
    from scipy.signal import butter, sosfiltfilt

    even, rate = _evenly(signal)
    if rate <= 2.2 * cutoff:
        return even
    return Signal(even.time, sosfiltfilt(butter(6, cutoff, fs=rate, output="sos"), even.value))


def weighted(signal: Signal, weighting: str) -> Signal:
    """The weighting's exact response, applied to the spectrum."""
    even, rate = _evenly(signal)
    size = len(even.time) + round(10 * rate)  # room for the filter to ring out
    s, (f3, f4, step) = 2j * pi * np.fft.rfftfreq(size, 1 / rate), WEIGHTINGS[weighting]

    def second_order(frequency: float, q: float) -> np.ndarray:
        return 1 + s / (q * 2 * pi * frequency) + (s / (2 * pi * frequency)) ** 2

    response = (s / (2 * pi * 0.4)) ** 2 / second_order(0.4, 0.5**0.5) / second_order(100, 0.5**0.5)
    response *= (1 + s / (2 * pi * f3)) / second_order(f4, 0.63)
    if step:
        response *= (step[0] / step[2]) ** 2 * second_order(*step[:2]) / second_order(*step[2:])
    spectrum = np.fft.rfft(even.value - even.value.mean(), size) * response
    return Signal(even.time, np.fft.irfft(spectrum, size)[: len(even.time)])
