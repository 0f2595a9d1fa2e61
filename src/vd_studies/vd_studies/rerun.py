"""A recorded run's inputs through one of its controllers again, open loop."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

import numpy as np

from vd_analysis.criteria import Criteria
from vd_analysis.figures import Figure, line
from vd_analysis.report.comparison import overlay
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError, Signals
from vd_analysis.verdict import Metric, Result
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.records import Array
from vd_core.ros.messages import NANOSECONDS
from vd_runner.scenario import Scenario


def _inputs(recorded: Run, scenario: Scenario, name: str, time: Array) -> dict[str, Array]:
    """For each input, the row that each step reads; NaN before the first message."""
    stage, inputs = scenario.stage(name), {}
    for field, wire in scenario.graph.nodes[name].inputs.items():
        port = stage.block.inputs[field]
        rows, read_at = (
            np.zeros((len(time), len(port.layout.columns))),
            time + (-1e-9 if wire.delayed else 1e-9),
        )
        found = [
            i
            for i, column in enumerate(port.layout.units)
            if f"{wire.topic}.{column}" in recorded.signals
        ]
        if not (found or port.optional):
            raise InputError(f"{recorded.name}: {name} needs {wire.topic}, which the bag lacks")
        for index in found:
            with suppress(MissingSignalError):
                rows[:, index] = recorded.signals[
                    f"{wire.topic}.{port.layout.columns[index].name}"
                ].held_at(read_at)
        if found:
            inputs[field] = rows
    return inputs


class OpenLoop:
    """One node of a scenario, stepped on recorded inputs. It keeps its state between calls."""

    def __init__(self, scenario: Scenario, name: str) -> None:
        self._scenario, self._name, stage = scenario, name, scenario.stage(name)
        self.instance = Instance(
            stage.block, stage.parameters, scenario.graph.vehicle_for(stage.block)
        )

    def advance(self, recorded: Run, time: Array, published: Signals) -> None:
        """Step at each of these times, and add the outputs to `published`."""
        instance, inputs = self.instance, _inputs(recorded, self._scenario, self._name, time)
        outputs = np.empty((len(time), len(instance.outputs.memory)))
        for index, now in enumerate(time.tolist()):
            for field, rows in inputs.items():
                if rows[index, 0] == rows[index, 0]:
                    instance.inputs.put(field, rows[index], live=True)
            instance.step(now)
            outputs[index] = instance.outputs.memory
        for field, topic in self._scenario.graph.nodes[self._name].outputs.items():
            units = instance.block.outputs[field].layout.units
            start = instance.outputs.starts[field] + 1
            published.append(topic, units, time, outputs[:, start : start + len(units)])


def rerun(recorded: Run, scenario: Scenario, name: str) -> Run:
    """What the node `name`, as `scenario` sets it up, would have published."""
    stage, node = scenario.stage(name), scenario.graph.nodes[name]
    if stage.block.plant or not node.inputs:
        raise InputError(f"{name} is not a controller; to change a plant, run the scenario again")
    topics = tuple(f"{wire.topic}." for wire in node.inputs.values())
    first = next((signal for signal in recorded.signals if signal.startswith(topics)), None)
    end = recorded.signals[first].time[-1] if first else 0.0
    time = (
        np.arange(0, round(min(end, scenario.settings["duration"]) * NANOSECONDS) + 1, node.period)
        / NANOSECONDS
    )
    run = Run("rerun", Signals(), scenario.settings)
    OpenLoop(scenario, name).advance(recorded, time, run.signals)
    return run


def side_by_side(recorded: Run, again: Run) -> tuple[list[Result], list[Figure]]:
    """The RMS of each output in both runs, how far they part, and their plots."""
    names = [name for name in again.signals if name in recorded.signals]
    names = [name for name in names if recorded.signals[name].peak or again.signals[name].peak]
    results = [Result(run, Criteria(), {}, []) for run in (recorded, again)]
    for name in names:
        # A node that ends a run has stepped once more than those after it.
        both = again.signals[name].between(0, max(recorded.signals[name].time[-1], 0))
        unit, gap = again.signals.unit(name), (both - recorded.signals[name]).peak
        for result in results:
            result.metrics[f"{name} rms"] = Metric(
                result.run.signals[name].between(0, both.time[-1]).rms, unit, ""
            )
        results[1].metrics[f"{name} change"] = Metric(
            gap, unit, "Greatest distance from the recording."
        )

    def figures(run: Run) -> Iterator[Figure]:
        for field, members in groupby(names, key=lambda name: name.partition("[")[0]):
            signals = {name: run.signals[name] for name in members}
            lines = [line(name.removeprefix(field), s.time, s.value) for name, s in signals.items()]
            yield Figure(field, again.signals.unit(next(iter(signals))), lines)

    return results, overlay({run.name: list(figures(run)) for run in (recorded, again)})
