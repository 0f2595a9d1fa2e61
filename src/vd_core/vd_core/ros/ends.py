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
UNHEARD = NANOSECONDS // 10  # between the messages that are kept for a subscriber yet to come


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
        self.listens = True  # to ROS

    def survey(self) -> None:
        """ROS need be asked only where another process publishes. A request may be all it sends."""
        strangers = self.subscription.get_publisher_count() > bool(self.post)
        self.listens = strangers or is_request(self.guard.topic)

    def fetch(self, most: int, now: int) -> None:
        """Collect up to so many messages from ROS, but not those that come by post too."""
        arrived, known = take_all(self.subscription, most), self.post.sent if self.post else ()
        self.collect((data for data in arrived if data not in known), now)

    def collect(self, arrived: Iterable[bytes], now: int) -> None:
        for data in arrived:
            if message := self.guard.unpack(data, now):
                if self.latching is not None and self.waiting:  # or a quick press would be lost
                    buttons = message[1][self.latching :]
                    np.maximum(buttons, self.waiting[-1][1][self.latching :], out=buttons)
                self.waiting.append(message)

    def read(self, now: int, horizon: int) -> Array:
        """Messages that are stamped after `now` and up to `horizon` wait for their time."""
        if self.post and self.post.latest:
            stamp, row = posted = self.post.latest[-1]
            new, self._posted = posted is not self._posted, posted
            if not (self.waiting or self.listens) and self.guard.let_through(stamp, row, now):
                return row
            self.waiting += [posted] * new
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

    def __post_init__(self) -> None:
        self._wanted, self._published_at = True, 0

    def survey(self) -> None:
        """Whether ROS must carry each message, as it does any command or request."""
        own = self.post.readers if self.post else 0
        always = moves_the_car(self.topic) or is_request(self.topic)
        self._wanted = always or self.publisher.get_subscription_count() > own

    def send(self, now: int, row: Array) -> None:
        data = self.fader.layout.encode(now, row)
        if self._wanted or abs(now - self._published_at) > UNHEARD:
            self._published_at = now
            self.publisher.publish(data)
            if self.post:
                self.post.sent.append(data)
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
        wanted = instance.wants(member)
        topic, source = open_topic(instance.block, port), "any node" * wanted
        if member in node.inputs:
            topic = node.inputs[member].topic
            about = graph.topics[topic]
            timeout = instance.timeout_for(about.period)
            # Hardware need not give what the block can do without.
            source = about.publisher * (wanted or not graph.nodes[about.publisher].external)
        guard = Guard(topic, port.layout, timeout, source)
        by_hand = not source and (port.sporadic or is_request(topic))
        guard.needed = not (by_hand or (graph.arming and moves_the_car(topic)))
        if graph.arming:
            guard.start_up = max(guard.start_up, CAR_START_UP)
        with suppress(*[InputError] * port.sporadic):  # its type may not be installed
            post = posts.get(topic)
            if post:
                post.readers += 1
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
