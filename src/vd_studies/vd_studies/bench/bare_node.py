"""A graph's node in ordinary rclpy. It passes the same messages and computes nothing."""

import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.logging import LoggingSeverity, set_logger_level

from vd_core.engine.graph import Graph, read_graph
from vd_core.ros import qos
from vd_core.ros.clock import CLOCK_TYPE
from vd_core.ros.link import message_class, qos_profile
from vd_core.ros.lockstep import CLOCK_TOPIC
from vd_core.ros.messages import NANOSECONDS
from vd_runner.processes.plan import RECORDER, pace

PATIENCE = 60  # s


class Bare:
    def __init__(self, node: Any, graph: Graph, reads: list[str], writes: list[str]) -> None:
        types = {name: topic.type_name for name, topic in graph.topics.items()}
        kinds = {name: message_class(t) for name, t in (types | {CLOCK_TOPIC: CLOCK_TYPE}).items()}
        profile = qos_profile(qos.PUBLISHER)
        self.stamps = dict.fromkeys(reads, -1)
        for name in self.stamps:
            node.create_subscription(kinds[name], name, partial(self._heard, name), profile)
        self.outlets = [(node.create_publisher(kinds[n], n, profile), kinds[n]()) for n in writes]
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(node)

    def _heard(self, name: str, message: Any) -> None:
        stamp = message.clock if name == CLOCK_TOPIC else message.header.stamp
        self.stamps[name] = stamp.sec * NANOSECONDS + stamp.nanosec

    def wait_for(self, name: str, stamp: int) -> None:
        deadline = time.monotonic() + PATIENCE
        while self.stamps[name] < stamp:
            if time.monotonic() > deadline:
                sys.exit(f"no {name} came")
            self.executor.spin_once(timeout_sec=1.0)

    def publish(self, now: int) -> None:
        for publisher, message in self.outlets:
            stamp = message.clock if hasattr(message, "clock") else message.header.stamp
            stamp.sec, stamp.nanosec = divmod(now, NANOSECONDS)
            publisher.publish(message)


def _conduct(node: Any, graph: Graph) -> None:
    bare = Bare(node, graph, list(graph.topics), [CLOCK_TOPIC])
    for now in range(0, graph.duration + 1, graph.tick):
        if now <= graph.tick:
            began = time.monotonic()
        bare.publish(now)
        for name, topic in graph.topics.items():
            bare.wait_for(name, now - now % topic.period)
    print(pace(graph.duration, time.monotonic() - began))


def _follow(node: Any, graph: Graph) -> None:
    own = graph.nodes[node.get_name()]
    reads = [CLOCK_TOPIC, *(wire.topic for wire in own.inputs.values())]
    bare = Bare(node, graph, reads, list(own.outputs.values()))
    for now in range(0, graph.duration + 1, own.period):
        bare.wait_for(CLOCK_TOPIC, now)
        for wire in own.inputs.values():
            bare.wait_for(wire.topic, max(graph.stamp_needed(wire, now), -1))
        bare.publish(now)
    time.sleep(PATIENCE)  # its last messages would leave with it


if __name__ == "__main__":
    set_logger_level("rcl", LoggingSeverity.ERROR)  # or it warns of ROS_LOCALHOST_ONLY
    rclpy.init(signal_handler_options=rclpy.signals.SignalHandlerOptions.NO)
    ros_node = rclpy.create_node("bare")
    role = _conduct if ros_node.get_name() == RECORDER else _follow
    role(ros_node, read_graph(Path(ros_node.declare_parameter("graph", "").value)))
