"""Blocks as ROS nodes, from their parameters and services to their loop, for one or several."""

from collections.abc import Callable, Sequence

from vd_core.engine.graph import Graph
from vd_core.engine.instance import Instance
from vd_core.engine.precompile import compile_ahead
from vd_core.engine.stopping import leaving_when_stopped
from vd_core.errors import RunError
from vd_core.ros.clock import clock_of
from vd_core.ros.diagnostics import report_health
from vd_core.ros.health import Health
from vd_core.ros.link import Link
from vd_core.ros.muster import are_whole, await_start
from vd_core.ros.parameters import announcer, offer
from vd_core.ros.passes import run_passes, take_priority
from vd_core.ros.post import Posts
from vd_core.ros.realtime import RealtimeHost

SURVEY = 0.05  # s within which a composed node notices a publisher or subscriber outside


def _refuse() -> str:
    raise RunError("a lockstep run is repeatable, so its nodes cannot be switched or reset")


class Hosted:
    """A block with the node that it appears as."""

    def __init__(self, link: Link, instance: Instance) -> None:
        self.link, self.instance, self.health = link, instance, Health()
        self.name, self._announce = link.node.get_name(), announcer(link, instance)
        instance.name = self.name

    def offer(self, graph: Graph, switches: object = None) -> None:
        offer(self.link.node, self.instance, graph.vehicle_source, self._announce)
        report_health(self.link, self.health)
        for service in ("enable", "disable", "reset"):
            self.link.service(service, getattr(switches, service, _refuse))

    def report_for_duty(self) -> None:
        self.link.start_services()
        self._announce()


def compile_steps(nodes: Sequence[Hosted]) -> None:
    with leaving_when_stopped():
        nodes[0].link.check_stop()
        compile_ahead({node.name: node.instance.code for node in nodes}, show=True)
        for node in nodes:
            _ = node.instance.step


def run_live(
    nodes: Sequence[Hosted],
    graph: Graph,
    alone: bool = False,
    posts: Posts | None = None,
    after_pass: Callable[[int], None] | None = None,
) -> None:
    """In real time. A node that is `alone`, or on a car, does not wait for a recorder."""
    clock = clock_of(nodes[0].link)
    hosts = [
        RealtimeHost(node.link, graph, node.name, node.instance, node.health, alone, clock, posts)
        for node in nodes
    ]
    for node, host in zip(nodes, hosts, strict=True):
        node.offer(graph, host)
    musters = [] if alone or graph.arming else [host.muster() for host in hosts]
    for host in hosts:  # before the recorder hears of these nodes, and starts
        host.interlock.await_discovery()
    are_whole(musters)
    for node in nodes:
        node.report_for_duty()
    epoch = await_start(musters) if musters else None
    for host in hosts:
        host.interlock.engage()
    now = hosts[0].await_clock()
    for host in hosts if posts else ():
        host.link.every(SURVEY, host.survey)
    if posts and not clock.simulated:  # only now, or the other threads would inherit it
        granted = take_priority()
        for node in nodes:
            node.health.more_values = lambda: {"real-time priority": granted}
    run_passes(clock, hosts, now if epoch is None else epoch, after_pass)
