"""Inputs for a self-test: a short simulated drive on a slippery road, in the export's own car."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from vd_core.errors import RunError
from vd_core.ports import Port
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS
from vd_export.chain import Chain
from vd_runner.direct import DirectRun
from vd_runner.message_sink import Batch
from vd_runner.scenario import Scenario, rebuild

Stamps = NDArray[np.int64]
# The wheels spin and then lock while the car weaves, so that limiters and stabilisers have work.
_DRIVER = {
    "acceleration": [[0.0, 0.0], [0.2, 5.0], [1.0, 5.0], [1.3, -5.0]],
    "sine": {"amplitude": 0.03, "frequency": 0.7, "start": 0.1, "cycles": 2},
}
_ROAD = {"friction": 0.4}
_WAVE, _WAVE_FREQUENCY = 0.05, 0.7  # in any unit, and in Hz


def gathered(batches: Iterable[Batch]) -> Batch:
    """A whole run's messages as one batch."""
    parts: dict[str, list[tuple[Stamps, Array]]] = {}
    for batch in batches:
        for topic, (stamps, rows) in batch.items():
            parts.setdefault(topic, []).append((stamps.copy(), rows.copy()))
    return {
        topic: (np.concatenate([s for s, _ in pieces]), np.concatenate([r for _, r in pieces]))
        for topic, pieces in parts.items()
    }


def _until_it_breaks(scenario: Scenario) -> Iterator[Batch]:
    with suppress(RunError):  # a car that rolls over has still given inputs enough
        yield from DirectRun(scenario)


def _recorded(
    chain: Chain, duration: float, speed: float
) -> dict[tuple[str, str], tuple[Stamps, Array]]:
    """The stamps and rows of the drive's messages, by topic and type, as far as it got."""
    chassis = {"initial_speed": speed, "road": _ROAD}
    nodes: dict[str, object] = {"driver": _DRIVER, "chassis": chassis}
    if any(port.topic.startswith("sensors/") for port in chain.inputs.values()):
        nodes["sensors"] = {"suspension": True}
    settings = {"vehicle": chain.scenario.settings["vehicle"], "duration": duration, "nodes": nodes}
    scenario = rebuild(settings, "the self-test's drive")
    messages = gathered(_until_it_breaks(scenario))
    return {(topic, scenario.graph.topics[topic].type_name): own for topic, own in messages.items()}


def _waves(port: Port, times: Array) -> Array:
    """For a topic that the drive does not have: a small wave in each field, within its range."""
    layout = port.layout
    angles = 2 * np.pi * _WAVE_FREQUENCY * times[:, None] + np.arange(len(layout.columns))
    waves = np.clip(0.0, layout.low, layout.high) + _WAVE * (0.5 + np.sin(angles))
    return np.asarray(np.clip(waves, layout.low, layout.high))


def drive(chain: Chain, stamps: Stamps, speed: float) -> dict[str, Array]:
    """A row for each stamp, for each input. An optional one that the drive lacks stays silent."""
    recorded = _recorded(chain, min(stamps[-1] / NANOSECONDS, 2.0), speed) if chain.inputs else {}
    inputs = {}
    for topic, port in chain.inputs.items():
        own, rows = recorded.get((port.topic, port.type_name), (stamps[:0], np.zeros(0)))
        if len(own):
            inputs[topic] = rows[np.maximum(np.searchsorted(own, stamps, "right") - 1, 0)]
        elif chain.expects(topic) or chain.is_wired(topic):
            inputs[topic] = _waves(port, stamps / NANOSECONDS)
    return inputs
