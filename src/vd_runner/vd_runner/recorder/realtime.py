"""The recorder in real time: it gives the start, and then only listens."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from rclpy.serialization import deserialize_message

from vd_core.errors import RunError
from vd_core.ros import diagnostics, qos
from vd_core.ros.health import ERROR
from vd_core.ros.link import Link, message_class, take_all
from vd_core.ros.lockstep import START_TIMEOUT, encode_clock
from vd_core.ros.messages import NANOSECONDS, layout
from vd_core.ros.realtime import START_TOPIC, START_TYPE
from vd_runner.processes.plan import RUNNING_FILE
from vd_runner.recorder.batcher import MessageBatcher

EXTRA_TYPES = {START_TOPIC: START_TYPE, diagnostics.TOPIC: diagnostics.TYPE}
POLL, LEAD, SILENCE = (
    0.02,
    0.5,
    1.0,
)  # s between looks, before the start, and until a node is missed
EXTERNAL_WAIT = 60.0  # s
MAX_NOTES = 20


class RealtimeWatch:
    """Takes each topic's messages, and knows when each node was last heard."""

    def __init__(self, link: Link, inbox: MessageBatcher) -> None:
        self.link, self.inbox, self.recording = link, inbox, inbox.recording
        self.graph = graph = inbox.recording.scenario.graph
        self._topics = {
            name: link.subscription(
                name,
                topic.type_name,
                qos.EXTERNAL_RECORDER if graph.nodes[topic.publisher].external else qos.RECORDER,
            )
            for name, topic in graph.topics.items()
        }
        self._diagnostics = link.subscription(
            diagnostics.TOPIC, diagnostics.TYPE, qos.EXTERNAL_RECORDER
        )
        self.heard: dict[str, int] = {}  # when each node last was
        self._faults: dict[str, str] = {}

    def _note_fault(self, node: str, status: Any, now: int) -> None:
        words = status.message if status.level[0] >= ERROR else ""
        notes = self.recording.run.notes
        if words and not self._faults.get(node) and len(notes) < MAX_NOTES:
            notes.append(
                f"At {(now - self.recording.epoch) / NANOSECONDS:.1f} s, {node} reported: {words}"
            )
            print(notes[-1], file=sys.stderr)
        self._faults[node] = words

    def _take_diagnostics(self, now: int, running: bool) -> None:
        namespace = self.link.node.get_namespace().rstrip("/")
        for data in take_all(self._diagnostics):
            statuses = deserialize_message(data, message_class(diagnostics.TYPE)).status
            ours = [status for status in statuses if status.name.rpartition("/")[0] == namespace]
            for status in ours:
                self.heard[node := status.name.rpartition("/")[2]] = now
                if running:
                    self._note_fault(node, status, now)
            if ours and running and now >= self.recording.epoch:
                self.recording.add_raw(diagnostics.TOPIC, now, data)

    def poll(self, running: bool) -> int:
        self.link.check_stop()
        time.sleep(POLL)
        now = time.time_ns()
        self._take_diagnostics(now, running)
        for name, subscription in self._topics.items():
            topic = self.graph.topics[name]
            for data in take_all(subscription):
                self.heard[topic.publisher] = now
                with suppress(ValueError):
                    stamp, row = layout(topic.type_name).decode(data)
                    stamp = (
                        stamp if abs(stamp - now) < 60 * NANOSECONDS else now
                    )  # or it is unstamped
                    if running and 0 <= stamp - self.recording.epoch <= self.graph.duration:
                        self.inbox.put(name, stamp, row)
        return now

    def await_nodes(self) -> None:
        """Our nodes report when they are ready. An external one counts once it publishes."""
        began, nodes = time.monotonic(), self.graph.nodes
        if external := [name for name, node in nodes.items() if node.external]:
            print(f"waiting for the external {', '.join(external)}", file=sys.stderr)
        while missing := [name for name in nodes if name not in self.heard]:
            patience = EXTERNAL_WAIT if set(missing) <= set(external) else START_TIMEOUT
            if time.monotonic() - began > patience:
                raise RunError(f"nothing was heard from {', '.join(missing)} within {patience:g} s")
            self.poll(running=False)


def record_realtime(link: Link, inbox: MessageBatcher, folder: Path) -> None:
    watch, recording = RealtimeWatch(link, inbox), inbox.recording
    start = link.publisher(START_TOPIC, START_TYPE)
    watch.await_nodes()
    recording.epoch = now = time.time_ns() + round(LEAD * NANOSECONDS)
    start.publish(encode_clock(now))
    recording.add_raw(START_TOPIC, now, encode_clock(now))
    (folder / RUNNING_FILE).touch()
    try:
        while (
            not inbox.finished and now < recording.epoch + watch.graph.duration + POLL * NANOSECONDS
        ):
            now = watch.poll(running=True)
            inbox.flush_if_due()
    finally:
        (folder / RUNNING_FILE).unlink(missing_ok=True)
    for name in watch.graph.nodes:
        if now - watch.heard[name] > SILENCE * NANOSECONDS:
            since = (watch.heard[name] - recording.epoch) / NANOSECONDS
            raise RunError(f"{name} has been silent since t = {since:.1f} s")
