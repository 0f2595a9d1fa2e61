"""Direct runs without a bag that keep only what is going to be read, and give the same results.

That is learnt from a study's first case, or from a rehearsal of a long run's beginning.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from vd_analysis.report.limits import figures_of
from vd_analysis.report.playback.scene import scene_of
from vd_analysis.signals import MissingSignalError
from vd_analysis.verdict import Result
from vd_core.engine import compiler
from vd_core.engine.stopping import Stop
from vd_core.ros.messages import NANOSECONDS
from vd_core.topics import ENDING
from vd_runner.catalogue import BLOCKS
from vd_runner.direct import DirectRun, record
from vd_runner.excerpt import Excerpt
from vd_runner.keeper import Keeper, Needs
from vd_runner.message_sink import Batch, MessageSink
from vd_runner.scenario import Scenario

REHEARSALS = (10, 40, 160)  # s
LEAST_SHARE = 6  # times as long as a rehearsal, that a run must be to gain by it
_learnt: dict[tuple[Any, ...], Needs] = {}  # for each kind of scenario that was measured


class _LeanSink(MessageSink):
    def __init__(
        self, scenario: Scenario, run: DirectRun, needs: Needs, show: bool = False
    ) -> None:
        super().__init__(scenario, show=show)
        self._keeper = Keeper(scenario, run, needs)

    def _keep(self, batch: Batch) -> None:
        self._keeper.add(batch)

    def finish(self, failure: str = "") -> Result:
        self.run.signals = Excerpt(self._keeper, self._keeper.units())
        return super().finish(failure)


@cache
def _repeats(function: Callable[..., Any]) -> bool:
    """Whether nobody can tell that it is called twice: it neither prints nor draws lots."""
    try:
        functions = compiler.reach(function)[0]
    except (AttributeError, ValueError):  # unlike a step, a set-up may be or call anything
        return False
    return not any(
        name == "print" or "rand" in f"{name}{getattr(each.__globals__.get(name), '__name__', '')}"
        for each in functions
        for name in each.__code__.co_names
    )


def _can_repeat(scenario: Scenario) -> bool:
    """In plain Python, a step can do anything."""
    own = [stage.block for stage in scenario.stages.values() if stage.module not in BLOCKS.values()]
    return compiler.enabled() and all(_repeats(b.setup) and _repeats(b.step) for b in own)


def _run(scenario: Scenario, needs: Needs) -> Result:
    run = DirectRun(scenario)
    return record(run, _LeanSink(scenario, run, needs))


def measure(scenario: Scenario) -> Result:
    """Run and judge one of many scenarios that are alike, as `run_direct` would but faster.

    Any signal can be read from the result, but the first to be read may take another run.
    """
    types = ((name, topic.type_name) for name, topic in scenario.graph.topics.items())
    kind = (*types, *map(type, scenario.criteria.analyses.own()))
    return _run(scenario, _learnt.setdefault(kind, Needs()) if _can_repeat(scenario) else Needs())


def _shows_all_needs(result: Result) -> bool:
    """Not if its manoeuvre is yet to come, since an analysis then stops reading early."""
    try:
        for analysis in result.criteria.analyses.chosen():
            list(analysis.unmet_needs(result.run))
    except MissingSignalError:
        return False
    measured = all(name in result.metrics for name in result.criteria.checks)
    return measured and not result.run.failure and bool(scene_of({"": result}, frames=100))


def _needs_of_report(scenario: Scenario, stop: Stop | None) -> Needs:
    """None at all, so that everything is kept, unless a rehearsal can tell."""
    graph = scenario.graph
    if ENDING in graph.topics or not _can_repeat(scenario):  # such a test may be over at any time
        return Needs()
    for length in (NANOSECONDS * seconds for seconds in REHEARSALS):
        if stop or LEAST_SHARE * length > graph.duration:
            break
        beginning = replace(scenario, graph=graph.model_copy(update={"duration": length}))
        if _shows_all_needs(result := _run(beginning, needs := Needs())):
            list(figures_of(result))
            return needs
    return Needs()


def lean_sink(scenario: Scenario, run: DirectRun, show: bool, stop: Stop | None) -> MessageSink:
    """For a run that has not begun. Of a long one it keeps what the metrics and report need."""
    return _LeanSink(scenario, run, _needs_of_report(scenario, stop), show)


def run_for_report(scenario: Scenario, stop: Stop | None = None) -> Result:
    run = DirectRun(scenario)
    return record(run, lean_sink(scenario, run, False, stop), stop)
