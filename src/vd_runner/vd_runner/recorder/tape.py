"""Every message of a live graph as it arrives, with its receive time and its publishers' QoS."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from vd_analysis.bags.writer import OWN_QOS, BagWriter
from vd_core.engine.graph import Graph
from vd_core.errors import InputError
from vd_core.ros import diagnostics, qos
from vd_core.ros.clock import WallClock
from vd_core.ros.internals import Arrival, take_timed
from vd_core.ros.link import Link
from vd_core.ros.messages import NANOSECONDS, definition_and_hash
from vd_core.topics import ARMING, TOPICS
from vd_runner.recorder.unbundler import Unbundler

ALWAYS = {
    diagnostics.TOPIC: diagnostics.TYPE,
    "/parameter_events": "rcl_interfaces/msg/ParameterEvent",
    ARMING: TOPICS[ARMING],
}
IF_PUBLISHED = ("/tf", "/tf_static", "robot_description")
SURVEY_INTERVAL = NANOSECONDS // 10


def offered_qos(profile: Any) -> dict[str, Any]:
    """As rosbag2 stores it. Not every middleware tells another's history and depth."""
    found = {key: getattr(profile, key) for key in OWN_QOS}
    for key, value in found.items():
        if hasattr(value, "nanoseconds"):
            found[key] = dict(
                zip(("sec", "nsec"), divmod(value.nanoseconds, NANOSECONDS), strict=True)
            )
        elif hasattr(value, "name"):
            found[key] = value.name.lower()
    return found


def _fit_for(offered: list[dict[str, Any]]) -> qos.Qos:
    """The most that every one of these publishers gives."""
    if any(profile["reliability"] != "reliable" for profile in offered):
        return qos.EXTERNAL_RECORDER
    keep = all(profile["durability"] == "transient_local" for profile in offered)
    return qos.RECORDER if keep else qos.LIVE_RECORDER


@dataclass
class Track:
    type_name: str
    settings: qos.Qos
    subscription: Any  # None while all of its messages come in bundles
    publishers: int = 0
    offered: list[dict[str, Any]] = field(default_factory=list)
    listed: int = -1  # how many of those the bag knows
    left_over: list[Arrival] = field(default_factory=list)  # from the subscription before
    seen: set[int] = field(default_factory=set)  # when those were sent

    def take(self) -> list[Arrival]:
        taken = islice(iter(partial(take_timed, self.subscription), None), self.settings.depth)
        found = [*self.left_over, *(each for each in taken if each.sent not in self.seen)]
        self.left_over = []
        return found


class Tape:
    """`named` are the user's own topics. A topic whose type is known is heard from its start."""

    def __init__(
        self,
        link: Link,
        clock: WallClock,
        graph: Graph,
        named: Sequence[str],
        composed: bool = False,
    ) -> None:
        self.link, self.clock, self.tracks = link, clock, dict[str, Track]()
        self.problems: dict[str, str] = {}
        self._surveyed, self._named = 0, named
        self._bundles = Unbundler(link, graph) if composed else None
        for name in self._bundles.topics if self._bundles else ():
            self.tracks[name] = Track(graph.topics[name].type_name, qos.LIVE_RECORDER, None)
        for name, topic in graph.topics.items():
            ours = not graph.nodes[topic.publisher].external
            self._add(name, topic.type_name, qos.LIVE_RECORDER if ours else qos.EXTERNAL_RECORDER)
        for types in (*(node.open_inputs for node in graph.nodes.values()), ALWAYS):
            for name, type_name in types.items():
                with suppress(InputError):  # the type of an optional input may not be installed
                    self._add(name, type_name, qos.EXTERNAL_RECORDER)
        self._sought = [*IF_PUBLISHED, *named]

    def _full(self, topic: str) -> str:
        return str(self.link.node.resolve_topic_name(topic))

    def _add(self, topic: str, type_name: str, settings: qos.Qos) -> None:
        if self._full(topic) not in map(self._full, self.tracks):
            definition_and_hash(type_name)
            subscription = self.link.subscription(topic, type_name, settings)
            self.tracks[topic] = Track(type_name, settings, subscription)

    def _seek(self, topic: str) -> None:
        if found := self.link.node.get_publishers_info_by_topic(topic):
            self._sought.remove(topic)
            try:
                settings = _fit_for([offered_qos(each.qos_profile) for each in found])
                self._add(topic, found[0].topic_type, settings)
            except InputError as error:
                self.problems[topic] = f"{topic} is not recorded: {error}"

    def _survey(self, topic: str, track: Track) -> None:
        """Learn of new publishers, and ask for less if one of them gives less."""
        count = self.link.node.count_publishers(self._full(topic))
        if self._bundles and not track.subscription and self._bundles.falls_short(topic, count):
            track.subscription = self.link.subscription(topic, track.type_name, track.settings)
        if count == track.publishers:
            return
        track.publishers = count
        for each in self.link.node.get_publishers_info_by_topic(topic):
            if (profile := offered_qos(each.qos_profile)) not in track.offered:
                track.offered.append(profile)
        order = [qos.EXTERNAL_RECORDER, qos.LIVE_RECORDER, qos.RECORDER]
        if (
            order.index(fit := _fit_for(track.offered)) < order.index(track.settings)
            and track.subscription
        ):
            old, track.settings = track.subscription, fit
            track.subscription = self.link.subscription(topic, track.type_name, fit)
            track.left_over += islice(iter(partial(take_timed, old), None), fit.depth)
            track.seen = {arrival.sent for arrival in track.left_over}
            self.link.node.destroy_subscription(old)

    def arrivals(self) -> Iterator[tuple[str, Arrival]]:
        """All that has come since the last call, a topic at a time."""
        if abs((wall := time.monotonic_ns()) - self._surveyed) > SURVEY_INTERVAL:
            self._surveyed = wall
            for topic in list(self._sought):
                self._seek(topic)
            for topic, track in self.tracks.items():
                self._survey(topic, track)
        now = self.clock.latest()
        bundled = self._bundles.take() if self._bundles else {}
        for topic, track in self.tracks.items():
            found = track.take() if track.subscription else []
            if self._bundles and topic in bundled:
                found = self._bundles.join(topic, bundled[topic], found)
            for arrival in found:
                untimed = self.clock.simulated or not arrival.received
                yield topic, Arrival(arrival.data, now, now) if untimed else arrival

    def write(self, bag: BagWriter, topic: str, arrival: Arrival) -> None:
        track = self.tracks[topic]
        if not track.offered:
            self._survey(topic, track)
        if track.listed != len(track.offered):
            track.listed = len(track.offered)
            bag.add_topic(topic, track.type_name, track.offered)
        bag.write(topic, arrival.received, arrival.data, max(arrival.sent, 0))

    def notes(self) -> list[str]:
        silent = [topic for topic in self._named if topic in self._sought]
        return [*self.problems.values(), *(f"Nobody published {topic}." for topic in silent)]
