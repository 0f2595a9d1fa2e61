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


def _await_clock(link: Link, clock: Any, due: int, timeout: float) -> int:
    now = -1
    while now < due:
        if (data := link.receive(clock, timeout)) is None:
            raise ClockLostError(f"recorder hangs or is gone: no clock within {timeout:g} s")
        now = decode_clock(data)
    return now


def run_lockstep(link: Link, graph: Graph, name: str, instance: Instance, health: Health) -> None:
    node = graph.nodes[name]
    clock = link.subscription(CLOCK_TOPIC, CLOCK_TYPE, qos.LOCKSTEP_SUBSCRIBER)
    streams = [
        (field, wire, Stream(link, graph, wire.topic)) for field, wire in node.inputs.items()
    ]
    outlets = [
        (
            link.publisher(node.outputs[field], port.type_name),
            layout_in(link.node.get_namespace(), port.type_name),
            instance.outputs.rows[field],
        )
        for field, port in instance.block.outputs.items()
        if field in node.outputs
    ]
    interlock = Interlock(link, graph)
    for now in range(0, graph.duration + 1, node.period):
        # The recorder gives up first, since it can name the node that holds everyone up.
        timeout = 2 * timeout_at(graph, now)
        if _await_clock(link, clock, now, timeout) > graph.duration:  # a test has ended the run
            break
        if not now:
            interlock.engage()
        for field, wire, stream in streams:
            if (stamp := graph.stamp_needed(wire, now)) >= 0:
                stream.advance(stamp, timeout)
                instance.inputs.put(field, stream.row, live=True)
        began = time.monotonic_ns()
        instance.step(now / NANOSECONDS)
        interlock.before_sending()
        for publisher, message, row in outlets:
            publisher.publish(message.encode(now, row))
        health.acted += 1
        health.time_loop(time.monotonic_ns() - began)
        link.check_stop()
    link.watches.clear()
    # A publisher that leaves takes its unread messages with it, so outlast the recorder.
    for _ in range(round(START_TIMEOUT * 10)):
        if link.receive(clock, 0.1) is None and not clock.get_publisher_count():
            return
