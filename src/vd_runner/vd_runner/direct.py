"""The direct runner: every block of a graph in one compiled loop, with no ROS."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.signals import Signal
from vd_analysis.verdict import Result
from vd_core.engine import compiler
from vd_core.engine.precompile import compile_ahead
from vd_core.engine.raising import Catcher, StepError
from vd_core.engine.start_up import end_start_up
from vd_core.engine.stopping import Stop
from vd_core.errors import RunError
from vd_runner.bus import Bus
from vd_runner.direct_loop import LOOP, Tables, advance, compiled_advance
from vd_runner.message_sink import Batch, MessageSink, divergence, interruption
from vd_runner.outline import Outline
from vd_runner.scenario import Scenario

TICKS_AT_ONCE = 5000
Columns = Mapping[str, Sequence[int]]  # of each topic


class DirectRun:
    """Sets up and compiles a scenario's blocks. Iterating runs them, and gives their messages."""

    def __init__(self, scenario: Scenario, show: bool = False) -> None:
        self.graph, self._bus = scenario.graph, Bus(scenario)
        self.instances = self._bus.instances
        self._outline = Outline((), self.graph.duration + 1, self.graph.duration)
        self.keep(None)
        steps = {name: instance.code for name, instance in self.instances.items()}
        compile_ahead(steps | {"the direct loop": LOOP}, show)
        if compiler.enabled():
            self._steps: Any = np.array([each.addresses for each in self.instances.values()])
            self._advance = compiled_advance()
        else:
            self._steps, self._advance = [each.step for each in self.instances.values()], advance
        end_start_up()

    def keep(self, columns: Columns | None) -> None:
        """From the next batch on, give only these columns of these topics. None gives all."""
        nodes, picks = self._bus.nodes, [list[int]() for _ in self.instances]
        self._kept: dict[str, tuple[int, slice]] = {}  # a topic's node, and its columns in that log
        for topic, (index, first, layout) in self._bus.places.items():
            if columns is None:
                start = first - nodes["start"][index]
                self._kept[topic] = index, slice(start, start + len(layout.columns))
            else:
                chosen = columns.get(topic, ())
                self._kept[topic] = index, slice(len(picks[index]), len(picks[index]) + len(chosen))
                picks[index] += [first + column for column in chosen]
        nodes["picked"] = sizes = nodes["size"] if columns is None else np.array([*map(len, picks)])
        room = sizes * (TICKS_AT_ONCE * self.graph.tick // nodes["period"] + 1)
        nodes["pick"], nodes["log"] = sizes.cumsum() - sizes, room.cumsum() - room
        self._picks, self._log = np.fromiter(chain(*picks), np.int64), np.empty(room.sum())

    def outline(self, columns: Columns, interval: int) -> None:
        """Before the run: have it outline these, at first with about this interval in ns."""
        places, tick = self._bus.places, self.graph.tick
        positions = (places[topic].first + i for topic, chosen in columns.items() for i in chosen)
        interval = max(1, interval // tick) * tick
        self._outline = Outline(positions, interval, self.graph.duration)

    def outline_of(self, topic: str, column: int) -> Signal:
        """Some of a signal's samples so far, with both its ends and its extremes among them."""
        (last, row), period = self._bus.latest(topic), self.graph.topics[topic].period
        position = self._bus.places[topic].first + column
        return self._outline.signal(position, period, last, row[column])

    def has_published(self, topic: str) -> bool:
        return self._bus.latest(topic)[0] >= 0

    def _batch(self) -> Batch:
        logs = []
        table = self._bus.nodes[["period", "due", "picked", "log", "logged"]]
        for period, due, size, log, count in table.tolist():
            rows = self._log[log : log + count * size].reshape(count, size)
            logs.append((due + period * np.arange(-count, 0), rows))
        return {t: (logs[i][0], logs[i][1][:, place]) for t, (i, place) in self._kept.items()}

    def _check_latest(self) -> None:
        for topic, place in self._bus.places.items():
            stamp, row = self._bus.latest(topic)
            if stamp >= 0 and (fault := place.layout.fault(row)):
                raise divergence(topic, stamp, fault)

    def __iter__(self) -> Iterator[Batch]:
        """Each batch is valid until the next. Raises RunError, after the last, on divergence."""
        bus, outline, tick = self._bus, self._outline, self.graph.tick
        bus.nodes["due"] = 0
        catcher = Catcher(lambda: bus.limits.fill(np.nan))  # so the loop stops after that very step
        for start in range(0, self.graph.duration + 1, TICKS_AT_ONCE * tick):
            end = min(start + TICKS_AT_ONCE * tick, self.graph.duration + 1)
            bus.nodes["logged"] = 0
            outline.make_room(end)
            tables = Tables(
                *(self._steps, bus.nodes, bus.wires, bus.values, bus.limits),
                *(self._picks, self._log, outline.spans),
                *(outline.recent, outline.times, outline.samples, outline.extremes),
            )
            with catcher:
                sound = self._advance(tables, start, end, tick, outline.interval)
            yield self._batch()
            if catcher.error:
                raise StepError(*bus.last_step(), catcher.error)
            if not sound:
                self._check_latest()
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
