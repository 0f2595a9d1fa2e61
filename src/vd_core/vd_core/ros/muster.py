"""Before a real-time run starts, each node makes sure that it is connected, and says so.

Two processes discover each other one side at a time, and the second side can be seconds later. To
see a publisher therefore does not mean that it sends to us.
"""

import time
from collections.abc import Sequence

from vd_core.engine.graph import Graph
from vd_core.errors import RunError
from vd_core.ros import qos
from vd_core.ros.clock import decode_clock
from vd_core.ros.ends import Inlet
from vd_core.ros.health import OK, Health
from vd_core.ros.interlock import DISCOVERY, INTERVAL
from vd_core.ros.internals import take
from vd_core.ros.link import Link

START_TOPIC, START_TYPE = "run/start", "builtin_interfaces/msg/Time"
START_WAIT = 3600.0  # s


class Muster:
    """A node subscribes to the start after all its inputs. Whoever sees that has seen those too."""

    def __init__(self, link: Link, graph: Graph, inlets: Sequence[Inlet], health: Health) -> None:
        self.link, self.health, self._own = link, health, graph.own_nodes
        self._unheard = [inlet for inlet in inlets if inlet.guard.source and not inlet.post]
        self.start = link.subscription(START_TOPIC, START_TYPE, qos.LOCKSTEP_SUBSCRIBER)

    def _is_heard(self, inlet: Inlet, waiting: set[str]) -> bool:
        """A node that waits for the start sends nothing yet, but makes sure of us in its turn."""
        if inlet.guard.source in waiting:
            return bool(inlet.subscription.get_publisher_count())
        return take(inlet.subscription) is not None

    def is_whole(self) -> bool:
        """Looks again, and leaves in the node's health what is still missing."""
        found = self.link.node.get_subscriptions_info_by_topic(START_TOPIC)
        waiting = {each.node_name for each in found}
        self._unheard = [inlet for inlet in self._unheard if not self._is_heard(inlet, waiting)]
        absent = [name for name in self._own if name not in waiting]
        self.health.missing = [*absent, *(inlet.guard.topic for inlet in self._unheard)]
        return not self.health.missing


def are_whole(musters: Sequence[Muster]) -> bool:
    return all([muster.is_whole() for muster in musters])  # noqa: C419, since each must look


def await_start(musters: Sequence[Muster]) -> int:
    """The instant, published by the recorder, from which the scenario's time counts."""
    link, health, start = musters[0].link, musters[0].health, musters[0].start
    health.note("start", OK, f"waiting for {START_TOPIC}")
    deadline, whole = time.monotonic() + START_WAIT, False
    while (data := link.receive(start, INTERVAL)) is None:
        whole = whole or are_whole(musters)
        if time.monotonic() > deadline:
            raise RunError(f"no recorder published {START_TOPIC} within {START_WAIT:g} s")
    epoch = decode_clock(data)
    restarted = epoch < time.time_ns() and not link.uses_sim_time
    while restarted and not are_whole(musters) and time.monotonic() < link.created + DISCOVERY:
        link.check_stop()
        time.sleep(INTERVAL)
    health.note("start")
    for muster in musters:
        muster.health.missing = []
    return epoch
