"""The direct runner: every block of a graph in one compiled loop, with no ROS."""

import ctypes
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vd_analysis.verdict import Result
from vd_core.engine import compiler
from vd_core.engine.instance import Instance, size_of
from vd_core.engine.machine_code import Step, step_address
from vd_core.engine.precompile import compile_ahead
from vd_core.engine.start_up import end_start_up
from vd_core.engine.steps import array_at, call_step
from vd_core.engine.stopping import Stop
from vd_core.errors import RunError
from vd_core.records import Array, record_dtype
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.topics import ENDING
from vd_runner.message_sink import Batch, MessageSink, divergence, interruption
from vd_runner.scenario import Scenario

TICKS_AT_ONCE = 5000

# All messages lie in one array, the bus. These tables hold positions in it, and in the log.
NODE = record_dtype([(name, np.int64) for name in ("period", "start", "size", "log", "logged")])
WIRE = record_dtype([(name, np.int64) for name in ("node", "delayed", "source", "target", "size")])
_ARRAYS = ("steps", "nodes", "wires", "bus", "limits", "log")
_SIZES = ("node_count", "wire_count", "bus_size", "log_size")
CALL = record_dtype([(n, np.int64) for n in (*_ARRAYS, *_SIZES, "start", "end", "tick", "sound")])
WHOLE, REAL = np.dtype(np.int64), np.dtype(np.float64)
_STEP = ctypes.CFUNCTYPE(None, ctypes.c_double, ctypes.c_void_p)


def _deliver(wires: NDArray[Any], bus: Array, node: int, delayed: int) -> None:
    for index in range(len(wires)):
        wire = wires[index]
        if wire.node == node and wire.delayed == delayed:
            bus[wire.target] = 1.0  # live
            source, target = bus[wire.source + 1 :], bus[wire.target + 1 :]
            for i in range(wire.size):
                target[i] = source[i]


def _advance(
    steps: Any,
    nodes: NDArray[Any],
    wires: NDArray[Any],
    bus: Array,
    limits: Array,
    log: Array,
    start: int,
    end: int,
    tick: int,
) -> bool:
    """Step the graph from `start` until before `end`. False if an output left its range."""
    for now in range(start, end, tick):
        for index in range(len(nodes)):
            if now > 0 and now % nodes[index].period == 0:
                _deliver(wires, bus, index, 1)
        for index in range(len(nodes)):
            node = nodes[index]
            if now % node.period != 0:
                continue
            _deliver(wires, bus, index, 0)
            call_step(steps, index, now / NANOSECONDS)
            # Slices that are indexed from 0 let the compiler use vector instructions.
            values, row = bus[node.start :], log[node.log + node.logged * node.size :]
            low, high, sound = limits[0, node.start :], limits[1, node.start :], True
            node.logged += 1
            for i in range(node.size):
                value = row[i] = values[i]
                sound &= (low[i] <= value) & (value <= high[i])
            if not sound:
                return False
    return True


def _advance_by_address(_: float, call: Any) -> None:
    """The same in the form of a step, which needs no compiler once it has been compiled."""
    call.sound = _advance(
        array_at(call.steps, (call.node_count, 5), WHOLE),
        array_at(call.nodes, call.node_count, NODE),
        array_at(call.wires, call.wire_count, WIRE),
        array_at(call.bus, call.bus_size, REAL),
        array_at(call.limits, (2, call.bus_size), REAL),
        array_at(call.log, call.log_size, REAL),
        call.start,
        call.end,
        call.tick,
    )


def _call_compiled(compiled: Any, *arguments: Any) -> bool:
    *arrays, start, end, tick = arguments
    _, nodes, wires, bus, _, log = arrays
    sizes = map(len, (nodes, wires, bus, log))
    call = np.array([(*(array.ctypes.data for array in arrays), *sizes, start, end, tick, 0)], CALL)
    compiled(0.0, call.ctypes.data)
    return bool(call["sound"][0])


class DirectRun:
    """Sets up and compiles a scenario's blocks. Iterating runs them, and gives their messages."""

    def __init__(self, scenario: Scenario, show: bool = False) -> None:
        self.graph = graph = scenario.graph
        sizes = [
            size_of(s.block.inputs) + size_of(s.block.outputs) for s in scenario.stages.values()
        ]
        self._bus = np.zeros(sum(sizes))
        self._limits = np.array([[-np.inf], [np.inf]]).repeat(len(self._bus), axis=1)
        self._places: dict[str, tuple[int, slice]] = {}  # a topic's node, and columns in its log
        self.instances: dict[str, Instance] = {}
        nodes, sources, targets = [], {}, []
        start = log_size = 0
        for index, (name, stage) in enumerate(scenario.stages.items()):
            memory, node = self._bus[start : start + sizes[index]], graph.nodes[name]
            instance = Instance(
                stage.block, stage.parameters, graph.vehicle_for(stage.block), memory
            )
            self.instances[name] = instance
            outputs, width = start + len(instance.inputs.memory), len(instance.outputs.memory)
            for field, wire in node.inputs.items():
                size = len(instance.inputs.rows[field])
                targets.append((index, wire, start + instance.inputs.starts[field], size))
            for field, topic in node.outputs.items():
                message, live = stage.block.outputs[field].layout, instance.outputs.starts[field]
                columns = slice(live + 1, live + 1 + len(message.columns))
                self._places[topic], sources[topic] = (index, columns), outputs + live
                self._limits[:, outputs:][:, columns] = message.low, message.high
                if topic == ENDING:  # the loop stops at it as at any value out of range
                    self._limits[1, outputs + columns.stop - 1] = 0.5
            nodes.append((node.period, outputs, width, log_size, 0))
            log_size += width * (TICKS_AT_ONCE * graph.tick // node.period + 1)
            start += sizes[index]
        self._nodes, self._log = np.array(nodes, NODE), np.empty(log_size)
        wires = [(node, w.delayed, sources[w.topic], at, size) for node, w, at, size in targets]
        tables = (self._nodes, np.array(wires, WIRE), self._bus, self._limits, self._log)
        steps = {name: instance.code for name, instance in self.instances.items()}
        compile_ahead(steps | {"the direct loop": Step(_advance_by_address, (CALL,))}, show)
        if compiler.enabled():
            self._arguments = (np.array([i.addresses for i in self.instances.values()]), *tables)
            self._advance: Any = partial(
                _call_compiled, _STEP(step_address(_advance_by_address, (CALL,)))
            )
        else:
            self._arguments = ([i.step for i in self.instances.values()], *tables)  # type: ignore[assignment]
            self._advance = _advance
        end_start_up()

    def _batch(self, start: int) -> Batch:
        batch = {}
        for topic, (index, columns) in self._places.items():
            period, _, size, log, logged = self._nodes[index].tolist()
            stamps = (-(-start // period) + np.arange(logged)) * period
            batch[topic] = (
                stamps,
                self._log[log : log + logged * size].reshape(-1, size)[:, columns],
            )
        return batch

    def __iter__(self) -> Iterator[Batch]:
        """Each batch is valid until the next. Raises RunError, after the last, on divergence."""
        tick, end = self.graph.tick, self.graph.duration + 1
        for start in range(0, end, TICKS_AT_ONCE * tick):
            self._nodes["logged"] = 0
            sound = self._advance(
                *self._arguments, start, min(start + TICKS_AT_ONCE * tick, end), tick
            )
            yield (batch := self._batch(start))
            for topic, (stamps, rows) in () if sound else batch.items():
                if len(rows) and (
                    fault := layout(self.graph.topics[topic].type_name).fault(rows[-1])
                ):
                    raise divergence(topic, int(stamps[-1]), fault)
            if not sound:
                return


def record(run: Iterable[Batch], recording: MessageSink, stop: Stop | None = None) -> Result:
    end = recording.scenario.graph.duration
    try:
        for batch in run:
            recording.add(batch)
            if stop and (now := max(int(t.max(initial=0)) for t, _ in batch.values())) < end:
                raise interruption(now)
    except RunError as error:
        return recording.finish(str(error))
    return recording.finish()


def run_direct(
    scenario: Scenario,
    bag_in: Path | None = None,
    namespace: str = "",
    show: bool = False,
    stop: Stop | None = None,
) -> Result:
    """Run and judge a scenario. With `bag_in`, also write its bag in that folder.

    A signal gives a broken result only to a caller that has a bag to close, or gives the `stop`.
    Any other, such as a study of many runs, must not take it for the car's failure.
    """
    run = DirectRun(scenario)
    stop = Stop() if stop is None and bag_in else stop
    with nullcontext() if stop is None else stop:
        return record(run, MessageSink(scenario, bag_in, namespace, show), stop)
