"""The compiled loop of a direct run: it hands on the messages, steps, checks and logs.

All messages lie in one array, the bus. The tables hold positions in it, and in the log.
"""

import ctypes
from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vd_core.engine.machine_code import Step, step_address
from vd_core.engine.steps import array_at, call_step
from vd_core.records import Array, record_dtype
from vd_core.ros.messages import NANOSECONDS

VECTOR = 8  # floats in the widest vector instruction, and in a line of the processor's cache
SAMPLES_IN_BUCKET = 8
RECENT = 4  # ticks whose extremes are found together; with many more, that is not vectorised


def _whole_numbers(*names: str) -> np.dtype[Any]:
    return record_dtype([(name, np.int64) for name in names])


NODE = _whole_numbers(
    *("period", "due"),
    *("start", "size"),  # of its outputs, in whole vectors
    *("early_wire", "wire", "end_wire"),  # its delayed wires come before its others
    *("pick", "picked", "log", "logged"),  # its values that are logged, and where
)
WIRE = _whole_numbers("source", "target", "size")
WHOLE, REAL = np.dtype(np.int64), np.dtype(np.float64)


class Tables(NamedTuple):
    steps: Any
    nodes: NDArray[Any]
    wires: NDArray[Any]
    bus: Array
    limits: Array  # the least and the greatest that each value of the bus may be
    picks: NDArray[np.int64]
    log: Array
    spans: NDArray[Any]  # wires from the bus to the columns of the next tables
    recent: Array  # a row for each of the last ticks
    times: Array  # of those rows
    samples: Array  # a row at every interval
    extremes: Array  # for each bucket of samples: the least values, when, the greatest, and when


CALL = _whole_numbers(
    *Tables._fields,
    *(f"{name}_count" for name in Tables._fields),
    *("columns", "start", "end", "tick", "interval", "sound"),
)


def aligned_zeros(*shape: int) -> Array:
    """It begins where a line of the cache does, so that no vector lies across two."""
    memory = np.zeros(prod(shape) + VECTOR)
    return memory[-memory.ctypes.data // 8 % VECTOR :][: prod(shape)].reshape(shape)


def _copy(source: Array, start: int, target: Array, place: int, size: int) -> None:
    # An index without a sign needs no test for counting from the end, so this is vectorised.
    for i in range(size):
        target[np.uint64(place + i)] = source[np.uint64(start + i)]


def _deliver(wires: NDArray[Any], bus: Array, first: int, end: int) -> None:
    for index in range(first, end):
        wire = wires[index]
        bus[wire.target] = 1.0  # live
        _copy(bus, wire.source + 1, bus, wire.target + 1, wire.size)


def _log(node: Any, bus: Array, picks: NDArray[np.int64], log: Array) -> None:
    row, first = node.log + node.logged * node.picked, node.pick
    node.logged += 1
    if node.picked == node.size:
        _copy(bus, node.start, log, row, node.size)
        return
    for i in range(node.picked):
        log[np.uint64(row + i)] = bus[np.uint64(picks[np.uint64(first + i)])]


def _in_range(node: Any, bus: Array, limits: Array) -> bool:
    start, sound = node.start, True
    for i in range(node.size):
        place = np.uint64(start + i)
        sound &= (limits[0, place] <= bus[place]) & (bus[place] <= limits[1, place])
    return sound


def _gather(spans: NDArray[Any], bus: Array, row: Array) -> None:
    for index in range(len(spans)):
        _copy(bus, spans[index].source, row, spans[index].target, spans[index].size)


def _widen(extremes: Array, recent: Array, times: Array) -> None:
    for i in range(recent.shape[1]):
        least, when_least = extremes[0, i], extremes[1, i]
        greatest, when_greatest = extremes[2, i], extremes[3, i]
        for row in range(RECENT):
            value, time = recent[row, i], times[row]
            when_least = time if value < least else when_least
            least = value if value < least else least
            when_greatest = time if value > greatest else when_greatest
            greatest = value if value > greatest else greatest
        extremes[0, i], extremes[1, i] = least, when_least
        extremes[2, i], extremes[3, i] = greatest, when_greatest


def advance(tables: Tables, start: int, end: int, tick: int, interval: int) -> bool:
    """Step the graph from `start` until before `end`. False if an output left its range."""
    steps, nodes, wires, bus, limits, picks, log, spans, recent, times, samples, extremes = tables
    for now in range(start, end, tick):
        for index in range(len(nodes)):
            if now > 0 and nodes[index].due == now:
                _deliver(wires, bus, nodes[index].early_wire, nodes[index].wire)
        for index in range(len(nodes)):
            node = nodes[index]
            if node.due != now:
                continue
            node.due += node.period
            _deliver(wires, bus, node.wire, node.end_wire)
            call_step(steps, index, now / NANOSECONDS)
            _log(node, bus, picks, log)
            if not _in_range(node, bus, limits):
                return False
        row = now // tick % RECENT
        _gather(spans, bus, recent[row])
        times[row] = now
        if now % interval == 0:
            _gather(spans, bus, samples[now // interval])
        if row == RECENT - 1:
            _widen(extremes[now // interval // SAMPLES_IN_BUCKET], recent, times)
    return True


def _advance_by_address(_: float, call: Any) -> None:
    """The same in the form of a step, which needs no compiler once it has been compiled."""
    tables: Any = (
        array_at(call.steps, (call.steps_count, 5), WHOLE),
        array_at(call.nodes, call.nodes_count, NODE),
        array_at(call.wires, call.wires_count, WIRE),
        array_at(call.bus, call.bus_count, REAL),
        array_at(call.limits, (2, call.bus_count), REAL),
        array_at(call.picks, call.picks_count, WHOLE),
        array_at(call.log, call.log_count, REAL),
        array_at(call.spans, call.spans_count, WIRE),
        array_at(call.recent, (RECENT, call.columns), REAL),
        array_at(call.times, RECENT, REAL),
        array_at(call.samples, (call.samples_count, call.columns), REAL),
        array_at(call.extremes, (call.extremes_count, 4, call.columns), REAL),
    )
    call.sound = advance(tables, call.start, call.end, call.tick, call.interval)


LOOP = Step(_advance_by_address, (CALL,))


def compiled_advance() -> Callable[[Tables, int, int, int, int], bool]:
    kind = ctypes.CFUNCTYPE(None, ctypes.c_double, ctypes.c_void_p)
    compiled = kind(step_address(*LOOP))

    def by_address(tables: Tables, *times: int) -> bool:
        addresses = (array.ctypes.data for array in tables)
        call = np.array([(*addresses, *map(len, tables), tables.samples.shape[1], *times, 0)], CALL)
        compiled(0.0, call.ctypes.data)
        return bool(call["sound"][0])

    return by_address
