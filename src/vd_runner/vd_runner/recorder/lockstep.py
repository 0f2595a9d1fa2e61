"""The recorder in lockstep: it keeps the clock, and waits for every node."""

import sys
import time
from contextlib import ExitStack

from vd_core.errors import RunError
from vd_core.ros.clock import CLOCK_TYPE, encode_clock
from vd_core.ros.composing import in_lockstep, posts_of
from vd_core.ros.interlock import INTERVAL, Interlock
from vd_core.ros.link import Link
from vd_core.ros.lockstep import (
    CLOCK_TOPIC,
    START_TIMEOUT,
    LockstepNode,
    Stream,
    stream_of,
    timeout_at,
)
from vd_runner.message_sink import divergence
from vd_runner.processes.plan import pace
from vd_runner.recorder.batcher import MessageBatcher


def _await_publishers(link: Link, streams: list[Stream]) -> None:
    """Only then can the interlock tell a node of the run from a stranger in its place."""
    deadline = time.monotonic() + START_TIMEOUT
    while missing := [
        s for s in streams if not link.node.count_publishers(s.subscription.topic_name)
    ]:
        if time.monotonic() > deadline:
            raise RunError(
                f"{missing[0].topic.publisher} hangs or is gone: nothing published "
                f"{missing[0].name} within {START_TIMEOUT:g} s"
            )
        link.check_stop()
        time.sleep(INTERVAL)


def record_lockstep(link: Link, batcher: MessageBatcher, compose: bool = False) -> None:
    """With `compose`, the run's own nodes are in this process."""
    graph = batcher.recording.scenario.graph
    posts = posts_of(graph) if compose else {}
    with ExitStack() as stack:
        nodes = stack.enter_context(in_lockstep(link, graph, posts)) if compose else []
        _keep_clock(link, batcher, [stream_of(link, graph, t, posts) for t in graph.topics], nodes)


def _keep_clock(
    link: Link, batcher: MessageBatcher, streams: list[Stream], nodes: list[LockstepNode]
) -> None:
    """Advance it each time that every due node has answered."""
    graph = batcher.recording.scenario.graph
    _await_publishers(link, streams)
    Interlock(link, graph).engage()
    clock = link.publisher(CLOCK_TOPIC, CLOCK_TYPE)
    for now in range(0, graph.duration + 1, graph.tick):
        if now <= graph.tick:  # the first steps wait for every node to start and find the others
            began = time.monotonic()
        due = [stream for stream in streams if now % stream.topic.period == 0]
        if due:
            clock.publish(encode_clock(now))
        batcher.flush_if_due()
        link.check_stop()
        timeout = timeout_at(graph, now)
        for node in nodes:
            if now % node.period == 0:
                node.step(now, timeout)
        for stream in due:
            stream.advance(now, timeout)
            batcher.put(stream.name, now, stream.row)
            if fault := stream.layout.fault(stream.row):
                raise divergence(stream.name, now, fault)
            if batcher.finished:
                # Or the nodes would take the time that the report needs for a hang.
                clock.publish(encode_clock(graph.duration + graph.tick))
                return
    print(pace(graph.duration, time.monotonic() - began), file=sys.stderr)
