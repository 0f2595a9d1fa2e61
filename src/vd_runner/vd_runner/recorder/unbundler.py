"""Takes the messages of composed nodes out of their bundles, for the recorder."""

from collections import deque

from vd_core.engine.graph import Graph
from vd_core.ros import bundles, qos
from vd_core.ros.internals import Arrival
from vd_core.ros.link import Link, take_all

REMEMBERED = 5000  # messages of a topic that may have come one way and not yet the other


class Twins:
    """Where a topic is also read directly, the composed nodes' messages come both ways."""

    def __init__(self) -> None:
        self._ways: dict[bytes, bool] = {}  # whether each came in a bundle
        self._order: deque[bytes] = deque()

    def is_first(self, data: bytes, bundled: bool) -> bool:
        if data not in self._ways:
            self._order.append(data)
            if len(self._order) > REMEMBERED:
                del self._ways[self._order.popleft()]
        return self._ways.setdefault(data, bundled) == bundled


class Unbundler:
    def __init__(self, link: Link, graph: Graph) -> None:
        self._node, self.topics = link.node, bundles.bundled_topics(graph)
        self._subscription = link.subscription(bundles.TOPIC, bundles.TYPE, qos.BUNDLES)
        self._twins: dict[str, Twins] = {}

    def falls_short(self, topic: str, publishers: int) -> bool:
        """Whether a topic has a publisher outside the process, and must be read directly too."""
        if publishers > self._node.count_publishers(self._subscription.topic_name):
            self._twins[topic] = Twins()
        return topic in self._twins

    def take(self) -> dict[str, list[Arrival]]:
        """All that has come. A message counts as received when it was sent."""
        found: list[list[Arrival]] = [[] for _ in self.topics]
        for bundle in take_all(self._subscription, qos.BUNDLES.depth):
            for number, sent, data in bundles.unbundle(bundle):
                found[number].append(Arrival(data, sent, sent))
        return dict(zip(self.topics, found, strict=True))

    def join(self, topic: str, bundled: list[Arrival], direct: list[Arrival]) -> list[Arrival]:
        """Each message once, in the order of arrival."""
        if not (twins := self._twins.get(topic)):
            return bundled
        found = [each for each in bundled if twins.is_first(each.data, True)]
        found += [each for each in direct if twins.is_first(each.data, False)]
        return sorted(found, key=lambda arrival: arrival.received)
