"""All the blocks of a graph in one process, each still a ROS node of its own."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager

from vd_core.engine.graph import Graph
from vd_core.engine.start_up import COMPOSED
from vd_core.errors import InputError
from vd_core.ros.bundles import Bundler
from vd_core.ros.hosting import Hosted, compile_steps, run_live
from vd_core.ros.link import Link
from vd_core.ros.lockstep import LockstepNode
from vd_core.ros.planned import planned_instance
from vd_core.ros.post import Post, Posts


@contextmanager
def _composed(link: Link, graph: Graph, not_theirs: Collection[str]) -> Iterator[list[Hosted]]:
    """`link` is the node that the process was started as, which may be one of them."""
    with ExitStack() as stack:
        nodes = []
        for name in graph.own_nodes:
            is_new = name != link.node.get_name()
            own = stack.enter_context(closing(link.sibling(name))) if is_new else link
            nodes.append(Hosted(own, planned_instance(own, graph, not_theirs=not_theirs)))
        if nodes:
            compile_steps(nodes)
        yield nodes


def posts_of(graph: Graph) -> Posts:
    return {topic: Post() for topic in graph.own_topics}


@contextmanager
def in_lockstep(link: Link, graph: Graph, posts: Posts) -> Iterator[list[LockstepNode]]:
    """For the recorder, which steps them itself since it keeps the clock."""
    with _composed(link, graph, link.overrides()) as nodes:
        for node in nodes:
            node.offer(graph)
            node.report_for_duty()
        yield [LockstepNode(n.link, graph, n.name, n.instance, n.health, posts) for n in nodes]


def run_composed(link: Link, graph: Graph) -> None:
    """In real time, until the process is stopped."""
    link.title = COMPOSED
    if not graph.realtime:
        raise InputError("compose: in lockstep it is the recorder that takes this parameter")
    with _composed(link, graph, ()) as nodes:
        bundler = Bundler(link, graph, posts := posts_of(graph))
        try:
            run_live(nodes, graph, posts=posts, after_pass=bundler.send_if_due)
        finally:
            bundler.send()
