"""Lockstep: a node steps when the clock says that it is due and its inputs for that time are in.

The recorder publishes the clock. A node's outputs are its answer, so no other message is needed.
"""

import time
from typing import Any

from vd_core.engine.graph import Graph
from vd_core.engine.instance import Instance
from vd_core.errors import ClockLostError, RunError
from vd_core.records import Array
from vd_core.ros import qos
from vd_core.ros.clock import CLOCK_TYPE, decode_clock
from vd_core.ros.health import Health
from vd_core.ros.interlock import Interlock
from vd_core.ros.link import Link
from vd_core.ros.messages import NANOSECONDS, layout, layout_in
from vd_core.ros.post import Post, Posts

CLOCK_TOPIC = "clock"
START_TIMEOUT = 300.0  # s; a node may have to compile its step first


def timeout_at(graph: Graph, now: int) -> float:
    """A plant first reads its commands at its second step, and may only then find their sender."""
    starting = now <= max(node.period for node in graph.nodes.values())
    return START_TIMEOUT if starting else graph.timeout


class Stream:
    """One topic of the graph, read up to a wanted stamp."""

    def __init__(self, link: Link, graph: Graph, name: str) -> None:
        self.link, self.name, self.topic = link, name, graph.topics[name]
        self.layout = layout(self.topic.type_name)
        self.subscription = link.subscription(name, self.topic.type_name, qos.LOCKSTEP_SUBSCRIBER)
        self.stamp = -1
        self.row: Array = self.layout.low[:0]

    def advance(self, stamp: int, timeout: float) -> None:
        while self.stamp < stamp:
            if (data := self.link.receive(self.subscription, timeout)) is None:
                raise RunError(
                    f"{self.topic.publisher} hangs or is gone: no {self.name} for "
                    f"t = {stamp / NANOSECONDS:g} s came within {timeout:g} s"
                )
            try:
                self.stamp, self.row = self.layout.decode(data)
            except ValueError:
                raise RunError(
                    f"{self.topic.publisher} sent a {self.name} of another layout"
                ) from None
        if self.stamp > stamp >= 0:
            raise RunError(
                f"{self.name} came stamped {self.stamp / NANOSECONDS:g} s when "
                f"{stamp / NANOSECONDS:g} s was due; is another run using this ROS domain "
                "and namespace?"
            )


class PostedStream(Stream):
    """The same where the publisher is in this process, and so has always sent what is due."""

    def __init__(self, link: Link, graph: Graph, name: str, post: Post) -> None:
        super().__init__(link, graph, name)
        self._latest = post.latest

    def advance(self, stamp: int, timeout: float) -> None:
        self.stamp, self.row = self._latest[-1 if self._latest[-1][0] == stamp else 0]


def stream_of(link: Link, graph: Graph, name: str, posts: Posts) -> Stream:
    if name in posts:
        return PostedStream(link, graph, name, posts[name])
    return Stream(link, graph, name)


class LockstepNode:
    def __init__(
        self, link: Link, graph: Graph, name: str, instance: Instance, health: Health, posts: Posts
    ) -> None:
        node = graph.nodes[name]
        self.period, self._graph, self._instance, self._health = (
            node.period,
            graph,
            instance,
            health,
        )
        self._streams = [
            (field, wire, stream_of(link, graph, wire.topic, posts))
            for field, wire in node.inputs.items()
        ]
        self._outlets = [
            (
                link.publisher(node.outputs[field], port.type_name),
                layout_in(link.node.get_namespace(), port.type_name),
                instance.outputs.rows[field],
                posts.get(node.outputs[field]),
            )
            for field, port in instance.block.outputs.items()
            if field in node.outputs
        ]
        self._interlock = Interlock(link, graph)

    def step(self, now: int, timeout: float) -> None:
        """Wait for the inputs that belong to this time, step, and publish."""
        if not now:
            self._interlock.engage()
        for field, wire, stream in self._streams:
            if (stamp := self._graph.stamp_needed(wire, now)) >= 0:
                stream.advance(stamp, timeout)
                self._instance.inputs.put(field, stream.row, live=True)
        began = time.monotonic_ns()
        self._instance.step(now / NANOSECONDS)
        self._interlock.before_sending()
        for publisher, message, row, post in self._outlets:
            publisher.publish(data := message.encode(now, row))
            if post:
                post.put(now, row.copy(), data)
        self._health.acted += 1
        self._health.time_loop(time.monotonic_ns() - began)


def _await_clock(link: Link, clock: Any, due: int, timeout: float) -> int:
    now = -1
    while now < due:
        if (data := link.receive(clock, timeout)) is None:
            raise ClockLostError(f"recorder hangs or is gone: no clock within {timeout:g} s")
        now = decode_clock(data)
    return now


def run_lockstep(link: Link, graph: Graph, name: str, instance: Instance, health: Health) -> None:
    clock = link.subscription(CLOCK_TOPIC, CLOCK_TYPE, qos.LOCKSTEP_SUBSCRIBER)
    node = LockstepNode(link, graph, name, instance, health, {})
    for now in range(0, graph.duration + 1, node.period):
        # The recorder gives up first, since it can name the node that holds everyone up.
        timeout = 2 * timeout_at(graph, now)
        if _await_clock(link, clock, now, timeout) > graph.duration:  # a test has ended the run
            break
        node.step(now, timeout)
        link.check_stop()
    link.watches.clear()
    # A publisher that leaves takes its unread messages with it, so outlast the recorder.
    for _ in range(round(START_TIMEOUT * 10)):
        if link.receive(clock, 0.1) is None and not clock.get_publisher_count():
            return
