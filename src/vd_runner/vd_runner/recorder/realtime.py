"""The recorder in real time: it gives the start, and then only listens."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from vd_analysis.bags.writer import OWN_QOS
from vd_core.errors import RunError
from vd_core.ros import diagnostics, qos
from vd_core.ros.clock import clock_of, encode_clock
from vd_core.ros.interlock import Interlock
from vd_core.ros.internals import Arrival
from vd_core.ros.link import Link
from vd_core.ros.lockstep import START_TIMEOUT
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.ros.muster import START_TOPIC, START_TYPE
from vd_runner.processes.plan import RUNNING_FILE
from vd_runner.recorder.batcher import MessageBatcher
from vd_runner.recorder.tape import Tape
from vd_runner.recorder.troubles import Troubles
from vd_runner.scenario import Scenario

EXTRA_TYPES = {START_TOPIC: START_TYPE, diagnostics.TOPIC: diagnostics.TYPE}
POLL = 0.02  # s between looks
LEAD = 0.5  # s from the start's message to the start
SILENCE = 1.0  # s after the end within which every node must be heard
EXTERNAL_WAIT = 60.0  # s
CONNECTING, USUALLY = 10.0, 2.0  # s that the nodes get to find each other, and that they take
ANOTHER_CLOCK = 60 * NANOSECONDS  # a stamp that is further off says nothing of the time


def _expected(scenario: Scenario) -> list[str]:
    """Not an external car that is known only through external sensors, and so need not speak."""
    graph = scenario.graph
    read = {
        graph.topics[wire.topic].publisher
        for name, node in graph.nodes.items()
        for field, wire in node.inputs.items()
        if not (node.external or scenario.stages[name].block.inputs[field].optional)
    }
    unread = [name for name, node in graph.nodes.items() if node.external and name not in read]
    stood_in = any(graph.nodes[name].external for name in read)
    return [name for name in graph.nodes if not (stood_in and name in unread)]


class RealtimeWatch:
    """Takes each topic's messages, and knows how each node is and when it was last heard."""

    def __init__(
        self, link: Link, inbox: MessageBatcher, topics: Sequence[str] = (), composed: bool = False
    ) -> None:
        self.link, self.inbox, self.recording = link, inbox, inbox.recording
        self.graph, self.clock = inbox.recording.scenario.graph, clock_of(link)
        self.tape, self.troubles = Tape(link, self.clock, self.graph, topics, composed), Troubles()
        self.recording.verbatim = True
        self._expected = _expected(inbox.recording.scenario)
        self.heard: dict[str, int] = {}  # when each node last was
        self._reporting: set[str] = set()  # the nodes that publish their health
        self._idle: dict[str, bool] = {}
        self._missing: dict[str, list[str]] = {}  # what each node is not yet connected to
        self._kept: list[tuple[str, Arrival]] = []  # latched before the start
        self.end = 0

    def _hear_health(self, arrival: Arrival, running: bool) -> bool:
        """Whether the message is of this run's nodes."""
        statuses = diagnostics.statuses_beside(self.link, arrival.data)
        seconds = (arrival.received - self.recording.epoch) / NANOSECONDS if running else -1.0
        for node, status in statuses.items():
            self.heard[node] = arrival.received
            self._reporting.add(node)
            self.troubles.hear(node, diagnostics.causes_in(status), seconds)
            self._idle[node] = diagnostics.has_not_acted(status)
            self._missing[node] = diagnostics.missing_in(status)
        return bool(statuses)

    def _hear_signals(self, name: str, arrival: Arrival, running: bool) -> bool:
        """Whether the message is from the time of the run, by its stamp or by its arrival."""
        topic, epoch, stamp = self.graph.topics[name], self.recording.epoch, arrival.received
        if topic.publisher not in self._reporting and self.graph.nodes[topic.publisher].external:
            self.heard[topic.publisher] = stamp
        with suppress(ValueError):
            own, row = layout(topic.type_name).decode(arrival.data)
            stamp = own if own and abs(own - stamp) < ANOTHER_CLOCK else stamp
            if running and epoch <= stamp <= self.end:
                self.inbox.put(name, stamp, row)
        return stamp <= self.end or arrival.received <= self.end

    def _record(self, topic: str, arrival: Arrival) -> None:
        with self.recording.writing():
            if self.recording.bag:
                self.tape.write(self.recording.bag, topic, arrival)

    def poll(self, running: bool) -> int:
        self.link.check_stop()
        time.sleep(POLL)
        for topic, arrival in self.tape.arrivals():
            if topic == diagnostics.TOPIC:
                wanted = self._hear_health(arrival, running)
            else:
                wanted = topic not in self.graph.topics or self._hear_signals(
                    topic, arrival, running
                )
            begun = running and arrival.received >= self.recording.epoch
            if wanted and begun:
                self._record(topic, arrival)
            elif not begun and self.tape.tracks[topic].settings == qos.RECORDER:
                self._kept = [*self._kept[-999:], (topic, arrival)]
        if running and self.clock.now() >= self.recording.epoch:
            while self._kept:
                self._record(*self._kept.pop(0))
        return self.clock.now()

    def await_nodes(self) -> None:
        """Our nodes report when they are ready. An external one counts once it publishes."""
        began, nodes = time.monotonic(), self._expected
        if external := [name for name in nodes if self.graph.nodes[name].external]:
            print(f"waiting for the external {', '.join(external)}", file=sys.stderr)
        while missing := [name for name in nodes if name not in self.heard]:
            patience = EXTERNAL_WAIT if set(missing) <= set(external) else START_TIMEOUT
            if time.monotonic() - began > patience:
                raise RunError(f"nothing was heard from {', '.join(missing)} within {patience:g} s")
            self.poll(running=False)
        if words := self._unconnected_after(USUALLY):
            print(f"waiting, since {words}", file=sys.stderr)
            self._unconnected_after(CONNECTING - USUALLY)  # the guards then name what is amiss

    def _unconnected(self) -> Iterator[str]:
        """An external controller that is idle for want of inputs cannot be heard yet."""
        idle = [each for name, each in self.graph.nodes.items() if self._idle.get(name)]
        mute = {topic for each in idle if each.external for topic in each.outputs.values()}
        for node, missing in self._missing.items():
            if names := [name for name in missing if name not in mute]:
                yield f"{node} is not yet connected to {', '.join(names)}"

    def _unconnected_after(self, seconds: float) -> str:
        deadline = time.monotonic() + seconds
        while (words := "; ".join(self._unconnected())) and time.monotonic() < deadline:
            self.poll(running=False)
        return words

    def start(self) -> None:
        """Its message comes first in the bag, since readers count time from it."""
        if self.link.node.get_publishers_info_by_topic(START_TOPIC):
            raise RunError(
                f"another recorder already publishes {START_TOPIC}; give each run a "
                "ROS_DOMAIN_ID or namespace of its own"
            )
        self.recording.epoch = epoch = self.clock.latest() + round(LEAD * NANOSECONDS)
        self.end = epoch + self.graph.duration
        self.link.publisher(START_TOPIC, START_TYPE).publish(encode_clock(epoch))
        with self.recording.writing():
            if bag := self.recording.bag:
                bag.add_topic(START_TOPIC, START_TYPE, [OWN_QOS])
                bag.write(START_TOPIC, epoch, encode_clock(epoch))
                bag.write_batch({})

    def silent_nodes(self) -> list[str]:
        """Those that have not been heard since the end."""
        return [name for name in self._expected if self.heard[name] <= self.end]

    def failures(self) -> Iterator[str]:
        for name in self.silent_nodes():
            since = (self.heard[name] - self.recording.epoch) / NANOSECONDS
            yield f"{name} has been silent since t = {since:.1f} s"
        yield from self.troubles.first_errors()
        yield from (f"{name} never acted" for name in self.graph.nodes if self._idle.get(name))


def record_realtime(
    link: Link,
    inbox: MessageBatcher,
    folder: Path,
    topics: Sequence[str] = (),
    composed: bool = False,
) -> None:
    watch, now = RealtimeWatch(link, inbox, topics, composed), 0
    watch.await_nodes()
    Interlock(link, watch.graph).engage()
    watch.poll(running=False)
    watch.start()
    (folder / RUNNING_FILE).touch()
    try:
        while now <= watch.end:
            now = watch.poll(running=True)
            inbox.flush_if_due()
            watch.end = min(watch.end, now) if inbox.finished else watch.end
        for _ in range(round(SILENCE / POLL)):
            watch.poll(running=True)
            if not watch.silent_nodes():
                break
    finally:
        (folder / RUNNING_FILE).unlink(missing_ok=True)
        inbox.recording.run.notes += [*watch.troubles.notes(), *watch.tape.notes()]
    if failure := "; ".join(watch.failures()):
        raise RunError(failure)
