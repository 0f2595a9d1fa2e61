"""The interlock: a simulation never shares the topics of a car with another publisher.

Whoever publishes a car's state is likely to obey its commands too, and may be a real car.
"""

import os
import time
from typing import Any

from rclpy.qos import DurabilityPolicy

from vd_core.engine.graph import Graph
from vd_core.engine.start_up import OWN_DOMAIN
from vd_core.errors import RunError
from vd_core.ros.guard import is_command
from vd_core.ros.link import Link
from vd_core.topics import CAR_TOPICS

# A new node may learn of an older one only when that next announces itself, which is every 3 s.
DISCOVERY = 3.4  # s
NAMING = 1.0  # s that a node's name may come after its publisher
NEWCOMER = 0.25  # s that a node's publishers may come after its subscribers
INTERVAL = 0.02  # s between looks
_UNNAMED = "_NODE_NAME_UNKNOWN_"


def watched_topics(graph: Graph, alone: bool = False) -> list[str]:
    """All of a car's, unless hardware is meant to take part; then those of the simulated plants."""
    plants = [node for node in graph.nodes.values() if node.plant]
    simulated = [node for node in plants if not (node.external and graph.realtime)]
    own = [topic for node in simulated for topic in node.outputs.values() if not is_command(topic)]
    whole = plants and len(simulated) == len(plants) and not alone
    return sorted({*own, *(CAR_TOPICS if whole else ())})


def full_name(publisher: Any) -> str:
    return f"{publisher.node_namespace.rstrip('/')}/{publisher.node_name}"


class Interlock:
    def __init__(self, link: Link, graph: Graph, alone: bool = False) -> None:
        self.link, self.graph, self._due = link, graph, 0.0
        self._commands: list[Any] = []
        self._listeners = 0
        self._topics = {
            topic: link.node.resolve_topic_name(topic) for topic in watched_topics(graph, alone)
        }

    def _publishers(self, topic: str, patient: bool) -> list[Any]:
        """A publisher is found a moment before the name of its node."""
        for _ in range(round(NAMING / INTERVAL)):
            found = list(self.link.node.get_publishers_info_by_topic(topic))
            if not any(
                each.node_name == _UNNAMED and (patient or not _keeps_messages(each))
                for each in found
            ):
                return [each for each in found if each.node_name != _UNNAMED]
            time.sleep(INTERVAL)
        return found

    def _is_ours(self, publisher: Any, topic: str) -> bool:
        wanted = self.graph.topics[topic].publisher if topic in self.graph.topics else ""
        place = (publisher.node_namespace, publisher.node_name)
        return place == (self.link.node.get_namespace(), wanted) and _keeps_messages(publisher)

    def _refuse_strangers(self, topic: str, patient: bool) -> None:
        found, about = self._publishers(topic, patient), self.graph.topics.get(topic)
        strangers = [each for each in found if not self._is_ours(each, topic)]
        stands_in = about and self.graph.nodes[about.publisher].external
        if strangers and not (stands_in and len(found) == 1):
            names = " and ".join(sorted({full_name(each) for each in strangers}))
            raise RunError(
                f"{names} publishes {self._topics[topic]} and may be a real car, so the "
                "simulation will not run beside it. Use another ROS_DOMAIN_ID or namespace; or, "
                "to drive that car, run in real time with the plant marked as external"
            )

    def look(self) -> None:
        """A twin of our own node is let be: it was restarted, or will itself refuse to start."""
        for topic, name in self._topics.items():
            if self.link.node.count_publishers(name) > (topic in self.graph.topics):
                self._refuse_strangers(topic, patient=False)

    def _look_if_due(self) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + INTERVAL
            self.look()

    def before_sending(self) -> None:
        """Look at once if the commands have a new subscriber. In lockstep there is time to wait."""
        before = self._listeners
        self._listeners = sum(each.get_subscription_count() for each in self._commands)
        if self._listeners > before:
            time.sleep(0.0 if self.graph.realtime else min(NEWCOMER, self.graph.timeout / 10))
            self.look()

    def await_discovery(self) -> None:
        if (self._topics or self.graph.arming) and OWN_DOMAIN not in os.environ:
            for _ in range(round((self.link.created + DISCOVERY - time.monotonic()) / INTERVAL)):
                self.link.check_stop()
                time.sleep(INTERVAL)

    def engage(self) -> None:
        """Look thoroughly before the first message, and from then on whenever the node waits."""
        self.await_discovery()
        for topic in self._topics:
            self._refuse_strangers(topic, patient=True)
        for topic in self.graph.topics:
            twins = [each for each in self._publishers(topic, True) if self._is_ours(each, topic)]
            if len(twins) > 1:
                raise RunError(
                    f"another {full_name(twins[0])} already publishes {topic}; give each run a "
                    "ROS_DOMAIN_ID or namespace of its own"
                )
        ours = self.link.node.publishers if self._topics else ()
        self._commands = [each for each in ours if is_command(each.topic_name)]
        self._listeners = sum(each.get_subscription_count() for each in self._commands)
        self.link.watches.append(self._look_if_due)


def _keeps_messages(publisher: Any) -> bool:
    """As the suite's do, and the usual driver's do not."""
    return bool(publisher.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL)
