"""In real time, composed nodes give the recorder their messages in bundles.

A message to another process costs ten times what it costs within one, nearly all of it in the
network stack. A bundle pays that once for a hundred, and only after the commands have left.
"""

import struct
from collections.abc import Iterator

from vd_core.engine.graph import Graph
from vd_core.ros import qos
from vd_core.ros.guard import is_request
from vd_core.ros.link import Link
from vd_core.ros.post import Posts

TOPIC, TYPE = "run/_bundles", "std_msgs/msg/UInt8MultiArray"
INTERVAL = 10_000_000  # ns
_ARRAY = struct.Struct("<4s8xI")  # in CDR: no dimensions, no offset, and the length of the data
_ITEM = struct.Struct("<HqI")  # the topic's number, when it was sent, and the message's length


def bundled_topics(graph: Graph) -> list[str]:
    """Not requests: people publish them by hand too, and the recorder must not miss the first."""
    return sorted(topic for topic in graph.own_topics if not is_request(topic))


class Bundler:
    def __init__(self, link: Link, graph: Graph, posts: Posts) -> None:
        self._publisher, self._sent_at = link.publisher(TOPIC, TYPE, qos.BUNDLES), 0
        self._copies: list[list[tuple[int, bytes]]] = []
        for topic in bundled_topics(graph):
            self._copies.append([])
            posts[topic].copies = self._copies[-1]

    def send(self) -> None:
        parts: list[bytes] = []
        for number, copies in enumerate(self._copies):
            for sent, data in copies:
                parts += _ITEM.pack(number, sent, len(data)), data
            copies.clear()
        if items := b"".join(parts):
            self._publisher.publish(_ARRAY.pack(b"\0\1\0\0", len(items)) + items)

    def send_if_due(self, now: int) -> None:
        if abs(now - self._sent_at) >= INTERVAL:
            self._sent_at = now
            self.send()


def unbundle(bundle: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Each message's place among the `bundled_topics`, when it was sent, and its bytes."""
    at, end = _ARRAY.size, _ARRAY.size + _ARRAY.unpack_from(bundle)[1]
    while at < end:
        number, sent, size = _ITEM.unpack_from(bundle, at)
        at += _ITEM.size + size
        yield number, sent, bundle[at - size : at]
