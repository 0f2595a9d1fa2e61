"""The interlock: a simulation never shares the topics of a car with another publisher.

Whoever publishes a car's state is likely to obey its commands too, and may be a real car.
"""

import os
import time
from typing import Any

from vd_core.engine.graph import Graph
from vd_core.engine.start_up import OWN_DOMAIN
from vd_core.errors import RunError
from vd_core.ros.arming import ArmingWatch
from vd_core.ros.guard import is_command
from vd_core.ros.link import Link
from vd_core.ros.parameters import IN_FORCE_TOPIC
from vd_core.topics import CAR_TOPICS, HARDWARE

# A new node may learn of an older one only when that next announces itself, which is every 3 s.
DISCOVERY = 3.4  # s
NAMING = 1.0  # s that a node's name may come after its publisher
NEWCOMER = 0.25  # s that a node's publishers may come after its subscribers
INTERVAL = 0.02  # s between looks
_UNNAMED = "_NODE_NAME_UNKNOWN_"


def simulates_the_car(graph: Graph) -> bool:
    """Whether a simulated plant takes the wheel commands, or no hardware is meant to take part."""
    plants = [node for node in graph.nodes.values() if node.plant]
    simulated = [node for node in plants if not (node.external and graph.realtime)]
    moves = any(t.endswith("state/chassis") for node in simulated for t in node.outputs.values())
    return moves or (bool(plants) and simulated == plants)


def watched_topics(graph: Graph, alone: bool = False) -> list[str]:
    """All of a car's if that is simulated, and else those of the plants that are."""
    own = {
        topic
        for node in graph.nodes.values()
        for topic in node.outputs.values()
        if node.plant and not (node.external and graph.realtime) and not is_command(topic)
    }
    if alone:  # the other nodes of its simulation are started by hand too
        return sorted(own | {HARDWARE}) if own else []
    return sorted(own | set(CAR_TOPICS if simulates_the_car(graph) else ()))


def full_name(endpoint: Any) -> str:
    return f"{endpoint.node_namespace.rstrip('/')}/{endpoint.node_name}"


class Interlock:
    def __init__(self, link: Link, graph: Graph, alone: bool = False) -> None:
        self.link, self.graph, self._due = link, graph, 0.0
        self._commands: list[Any] = []
        self._listeners = 0
        # How many publishers each topic may have. On simulated time, one is the bag's player.
        self._most = {topic: int(topic in graph.topics) for topic in watched_topics(graph, alone)}
        if link.uses_sim_time and graph.realtime:
            self._most = {topic: int(topic != HARDWARE) for topic in CAR_TOPICS} | self._most
        self._names = {topic: link.node.resolve_topic_name(topic) for topic in self._most}
        commands = alone and any(map(is_command, graph.topics))
        self._car = ArmingWatch(link, joins_late=True) if commands else None

    def _publishers(self, topic: str) -> list[str]:
        """Their nodes' full names, which are found a moment after the publishers themselves."""
        for _ in range(round(NAMING / INTERVAL)):
            found = self.link.node.get_publishers_info_by_topic(topic)
            if all(each.node_name != _UNNAMED for each in found):
                break
            time.sleep(INTERVAL)
        return [full_name(each) for each in found]

    def _own_name(self, topic: str) -> str:
        about = self.graph.topics.get(topic)
        return f"{self.link.node.get_namespace().rstrip('/')}/{about.publisher}" if about else ""

    def _strangers(self, topic: str) -> list[str]:
        """The suite's own nodes are known by their names, and by announcing their parameters."""
        found, about, own = (
            self._publishers(topic),
            self.graph.topics.get(topic),
            self._own_name(topic),
        )
        node = self.graph.nodes[about.publisher] if about else None
        if len(found) <= self._most[topic] and not (node and not node.external):
            if not (node and node.plant and self.graph.realtime):
                return []
            # Hardware that stands in for one plant must not obey what is meant for a simulated one.
            obeying = self.link.node.get_subscriptions_info_by_topic("command/wheels")
            return [name for name in found if name in map(full_name, obeying)]
        genuine = self._publishers(IN_FORCE_TOPIC).count(own) >= found.count(own)
        return [name for name in found if name != own or not genuine]

    def _refuse_strangers(self, topic: str) -> None:
        if self._strangers(topic):
            time.sleep(INTERVAL)  # a node that is coming or going is seen only in part
            if names := " and ".join(sorted(set(self._strangers(topic)))):
                raise RunError(
                    f"{names} publishes {self._names[topic]} and may be a real car, so the "
                    "simulation will not run beside it. Use another ROS_DOMAIN_ID or namespace; "
                    "or, to drive that car, run on the wall clock with the plant marked as external"
                )

    def look(self) -> None:
        """A twin of our own node is let be: it was restarted, or will itself refuse to start."""
        for topic, name in self._names.items():
            if self.link.node.count_publishers(name) > self._most[topic]:
                self._refuse_strangers(topic)
        if self._car and self._car.is_there():
            raise RunError(
                "a car's graph runs here, and a node by itself would bypass its arming. Add it "
                "to that graph, or use another ROS_DOMAIN_ID or namespace"
            )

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
        if (self._most or self._car or self.graph.arming) and OWN_DOMAIN not in os.environ:
            for _ in range(round((self.link.created + DISCOVERY - time.monotonic()) / INTERVAL)):
                self.link.check_stop()
                time.sleep(INTERVAL)

    def engage(self) -> None:
        """Look thoroughly before the first message, and from then on whenever the node waits."""
        self.await_discovery()
        for topic in self._most:
            self._refuse_strangers(topic)
        self.look()
        for topic in self.graph.topics:
            if self._publishers(topic).count(own := self._own_name(topic)) > 1:
                raise RunError(
                    f"another {own} already publishes {topic}; give each run a ROS_DOMAIN_ID or "
                    "namespace of its own"
                )
        ours = self.link.node.publishers if self._most else ()
        self._commands = [each for each in ours if is_command(each.topic_name)]
        self._listeners = sum(each.get_subscription_count() for each in self._commands)
        self.link.watches.append(self._look_if_due)
