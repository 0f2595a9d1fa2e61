"""The two ends of a real-time node: guarded inputs, and outputs that fade."""

from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from vd_core.engine.graph import Graph, open_topic
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.records import Array
from vd_core.ros import qos
from vd_core.ros.guard import Fader, Guard, is_command, is_request
from vd_core.ros.link import Link, take_all
from vd_core.ros.messages import NANOSECONDS, layout_in
from vd_core.ros.post import Post, Posts

CAR_START_UP = 60 * NANOSECONDS  # on a car no recorder gives the start, and each node has its own


@dataclass
class Inlet:
    field: str
    subscription: Any
    guard: Guard
    required: bool
    latching: int | None = None
    when_lost: Array | None = None  # in place of the message's own safe values
    post: Post | None = None  # where the topic's publisher is in this process

    def __post_init__(self) -> None:
        self.waiting: deque[tuple[int, Array]] = deque()
        self._posted: object = None
        self._by_hand = is_request(self.guard.topic)  # its publisher may leave straight afterwards

    def fetch(self, most: int, now: int) -> None:
        """Collect up to so many new messages. With a post, ROS is asked only for a stranger's."""
        if not (post := self.post):
            self.collect(take_all(self.subscription, most), now)
            return
        if self.subscription.get_publisher_count() > 1 or self._by_hand:
            self.collect((d for d in take_all(self.subscription, most) if d not in post.sent), now)
        if post.latest and post.latest[-1] is not self._posted:
            self._posted = post.latest[-1]
            self.waiting.append(post.latest[-1])

    def collect(self, arrived: Iterable[bytes], now: int) -> None:
        for data in arrived:
            if message := self.guard.unpack(data, now):
                if self.latching is not None and self.waiting:  # or a quick press would be lost
                    buttons = message[1][self.latching :]
                    np.maximum(buttons, self.waiting[-1][1][self.latching :], out=buttons)
                self.waiting.append(message)

    def read(self, now: int, horizon: int) -> Array:
        """Messages that are stamped after `now` and up to `horizon` wait for their time."""
        while self.waiting and not now < self.waiting[0][0] <= horizon:
            self.guard.offer(*self.waiting.popleft(), now)
        row = self.guard.read(now)
        return self.when_lost if self.guard.failed and self.when_lost is not None else row


@dataclass
class Outlet:
    topic: str
    publisher: Any
    row: Array  # as the block wrote it
    fader: Fader
    upstream: Inlet | None  # the same topic, one link earlier in its chain
    post: Post | None = None

    def send(self, now: int, row: Array) -> None:
        self.publisher.publish(data := self.fader.layout.encode(now, row))
        if self.post:
            self.post.put(now, row, data)


def moves_the_car(topic: str) -> bool:
    """Whether it is a command at the end of its chain."""
    return topic.startswith("command/")


def make_inlets(
    link: Link, graph: Graph, name: str, instance: Instance, posts: Posts
) -> dict[str, Inlet]:
    """By the topics of their ports. An input that no node writes is open to any publisher."""
    node, inlets = graph.nodes[name], {}
    settings = qos.PLAYBACK_SUBSCRIBER if link.uses_sim_time else qos.REALTIME_SUBSCRIBER
    for member, port in instance.block.inputs.items():
        timeout = instance.parameters.input_timeout
        wanted = not port.optional or member in instance.parameters.wanted_inputs()
        topic, source = open_topic(instance.block, port), "any node" * wanted
        if member in node.inputs:
            topic = node.inputs[member].topic
            about = graph.topics[topic]
            timeout = max(timeout, 3 * about.period / NANOSECONDS)
            # Hardware need not give what the block can do without.
            source = about.publisher * (wanted or not graph.nodes[about.publisher].external)
        guard = Guard(topic, port.layout, timeout, source)
        by_hand = not source and (port.sporadic or is_request(topic))
        guard.needed = not (by_hand or (graph.arming and moves_the_car(topic)))
        if graph.arming:
            guard.start_up = max(guard.start_up, CAR_START_UP)
        with suppress(*[InputError] * port.sporadic):  # its type may not be installed
            post = posts.get(topic)
            queue = qos.REALTIME_SUBSCRIBER if post else settings
            subscription = link.subscription(topic, port.type_name, queue)
            inlets[port.topic] = Inlet(
                member, subscription, guard, not port.optional, port.latching, post=post
            )
        if graph.arming and source and port.layout.emergency is not None:
            # The node that has gone took the stop button with it.
            inlets[port.topic].when_lost = np.eye(len(port.layout.columns))[port.layout.emergency]
    return inlets


def make_outlets(
    link: Link, topics: dict[str, str], instance: Instance, inlets: dict[str, Inlet], posts: Posts
) -> list[Outlet]:
    outlets = []
    for member, topic in topics.items():
        port, row = instance.block.outputs[member], instance.outputs.rows[member]
        fader = Fader(layout_in(link.node.get_namespace(), port.type_name), is_command(topic))
        publisher = link.publisher(topic, port.type_name)
        outlets.append(
            Outlet(topic, publisher, row, fader, inlets.get(port.topic), posts.get(topic))
        )
    return outlets


def wrong_types(link: Link, instance: Instance, inlets: list[Inlet]) -> str:
    """ROS joins no publisher to a subscriber of another type, and does not say so."""
    for inlet in inlets:
        wanted, topic = instance.block.inputs[inlet.field].type_name, inlet.guard.topic
        for found in link.node.get_publishers_info_by_topic(topic):
            if found.topic_type != wanted:
                return f"{topic}: {found.node_name} sends {found.topic_type}, not {wanted}"
    return ""
