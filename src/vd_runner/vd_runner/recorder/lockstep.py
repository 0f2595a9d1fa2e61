"""The recorder in lockstep: it keeps the clock, and waits for every node."""

import sys
import time

from vd_core.ros.link import Link
from vd_core.ros.lockstep import CLOCK_TOPIC, CLOCK_TYPE, START_TIMEOUT, Stream, encode_clock
from vd_runner.message_sink import divergence
from vd_runner.processes.plan import pace
from vd_runner.recorder.batcher import MessageBatcher


def record_lockstep(link: Link, batcher: MessageBatcher) -> None:
    """Advance the clock each time that every due node has answered."""
    graph = batcher.recording.scenario.graph
    streams = [Stream(link, graph, name) for name in graph.topics]
    clock = link.publisher(CLOCK_TOPIC, CLOCK_TYPE)
    for now in range(0, graph.duration + 1, graph.tick):
        if now <= graph.tick:  # the first step waits for every node to start
            began = time.monotonic()
        due = [stream for stream in streams if now % stream.topic.period == 0]
        if due:
            clock.publish(encode_clock(now))
        batcher.flush_if_due()
        link.check_stop()
        for stream in due:
            stream.advance(now, graph.timeout if now else START_TIMEOUT)
            batcher.put(stream.name, now, stream.row)
            if fault := stream.layout.fault(stream.row):
                raise divergence(stream.name, now, fault)
            if batcher.finished:
                return
    print(pace(graph.duration, time.monotonic() - began), file=sys.stderr)
