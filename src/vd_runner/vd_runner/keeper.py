"""Keeps what is known to be needed of a direct run, and notes what else is asked for.

A run gives the same numbers every time, so whatever was not kept can be had by running it again.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from math import inf

import numpy as np

from vd_analysis.signals import Signal, Signals
from vd_core.errors import RunError
from vd_core.ros.messages import NANOSECONDS, layout
from vd_runner.direct import DirectRun
from vd_runner.message_sink import Batch, MessageSink
from vd_runner.scenario import Scenario

FINEST = 20_000_000  # ns between the samples for drawing, as between the frames of a playback
NEXT_SAMPLE = 1.0  # s within which a node steps again


@dataclass
class Needs:
    """What has been asked of signals."""

    whole: dict[str, float] = field(default_factory=dict)  # every sample, until that time
    summed_up: set[str] = field(default_factory=set)  # only their ends and their bounds
    drawn: set[str] = field(default_factory=set)


@cache
def _columns_of(topic: str, type_name: str) -> dict[str, tuple[str, int, str]]:
    columns = enumerate(layout(type_name).columns)
    return {f"{topic}.{each.name}": (topic, index, each.unit) for index, each in columns}


class Keeper:
    """It adds to the `needs`, for a later run's sake. With none yet, it keeps everything."""

    def __init__(self, scenario: Scenario, run: DirectRun, needs: Needs) -> None:
        self._scenario, self._run, self._needs, self._batches = scenario, run, needs, 0
        self._columns: dict[str, tuple[str, int, str]] = {}  # each signal's topic, place and unit
        for topic, each in run.graph.topics.items():
            self._columns |= _columns_of(topic, each.type_name)
        self._summaries: dict[str, tuple[Signal, tuple[float, float]]] = {}
        self._until, self._signals = dict(needs.whole), Signals()
        self._outlined, self._fine = needs.summed_up | needs.drawn, bool(needs.drawn)
        self._all = None if self._until or self._outlined else MessageSink(scenario)
        if not self._all:
            outlined: dict[str, list[int]] = {}
            for topic, index, _ in map(self._columns.__getitem__, self._outlined):
                outlined.setdefault(topic, []).append(index)
            run.outline(outlined, FINEST if self._fine else run.graph.duration)
            self._choose(0.0)

    def _choose(self, now: float) -> None:
        """Have the run log what is still needed whole, in a table for each topic and last time."""
        self._tables: dict[tuple[str, float], dict[str, str]] = {}
        columns: dict[str, list[int]] = {}
        for name, until in sorted(self._until.items(), key=lambda item: item[1]):
            if now <= until + NEXT_SAMPLE:
                topic, index, unit = self._columns[name]
                self._tables.setdefault((topic, until), {})[name[len(topic) + 1 :]] = unit
                columns.setdefault(topic, []).append(index)
        self._run.keep(columns)

    def add(self, batch: Batch) -> None:
        self._batches += 1
        if self._all:
            self._all.add(batch)
            return
        taken = dict.fromkeys(batch, 0)
        for (topic, _), units in self._tables.items():
            (stamps, rows), first = batch[topic], taken[topic]
            taken[topic] += len(units)
            self._signals.append(topic, units, stamps / NANOSECONDS, rows[:, first : taken[topic]])
        now = max((t[-1] for t, _ in batch.values() if len(t)), default=0) / NANOSECONDS
        if any(now > until + NEXT_SAMPLE for _, until in self._tables):
            self._choose(now)

    def units(self) -> dict[str, str]:
        """Of each signal that has a sample."""
        begun = set(filter(self._run.has_published, self._run.graph.topics))
        return {name: unit for name, (topic, _, unit) in self._columns.items() if topic in begun}

    def everything(self) -> Signals:
        if not self._all:
            sink = MessageSink(self._scenario)
            with suppress(RunError):  # it diverges where it did
                for batch in islice(DirectRun(self._scenario), self._batches):
                    sink.add(batch)
            self._all = sink
        return self._all.run.signals

    def whole(self, name: str, until: float) -> Signals:
        """Signals among which that one has every sample up to that time."""
        self._needs.whole[name] = max(until, self._needs.whole.get(name, -inf))
        kept = not self._all and until <= self._until.get(name, -inf)
        return self._signals if kept else self.everything()

    def _outline(self, name: str) -> Signal | None:
        """Not of one that ends in NaN: the last value before that is in no outline."""
        if self._all or name not in self._outlined:
            return None
        outline = self._run.outline_of(*self._columns[name][:2])
        return outline if np.isfinite(outline.value[-1]) else None

    def summary(self, name: str) -> tuple[Signal, tuple[float, float]]:
        """Its ends and its bounds."""
        if name not in self._summaries:
            self._needs.summed_up.add(name)
            if outline := self._outline(name):
                ends = Signal(outline.time[[0, -1]], outline.value[[0, -1]])
                bounds = float(outline.value.min()), float(outline.value.max())
            else:
                ends, bounds = self.everything().ends(name), self.everything().bounds(name)
            self._summaries[name] = ends, bounds
        return self._summaries[name]

    def drawn(self, name: str) -> Signal | None:
        """Enough of its samples for a picture; None if only `everything` has those."""
        self._needs.drawn.add(name)
        return self._outline(name) if self._fine else None
