"""Drives the simulated car through a log, with memory that does not grow with the log."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from vd_core.errors import RunError
from vd_core.profile import MAX_POINTS
from vd_core.ros.messages import NANOSECONDS
from vd_runner.direct import TICKS_AT_ONCE, Columns, DirectRun
from vd_runner.message_sink import Batch
from vd_runner.scenario import Scenario
from vd_studies.replay.log import Log
from vd_studies.replay.scenario import from_log, script
from vd_studies.replay.stretches import PERIOD, Stretch

STEP = round(PERIOD * NANOSECONDS)


def _started(log: Log, scenario: Scenario, stretch: Stretch) -> DirectRun:
    """A run of the stretch alone, on a clock that begins with it."""
    chassis = scenario.stage("chassis")
    if stretch.start:
        speed = float(log.near("vx", np.array([stretch.start]), stretch).at(stretch.start))
        parameters = chassis.parameters.model_copy(update={"initial_speed": speed})
        chassis = replace(chassis, parameters=parameters)
    graph = scenario.graph.model_copy(update={"duration": (len(stretch.steps) - 1) * STEP})
    return DirectRun(replace(scenario, stages=scenario.stages | {"chassis": chassis}, graph=graph))


def _through(
    log: Log, scenario: Scenario, stretch: Stretch, columns: Columns | None
) -> Iterator[Batch]:
    run, first = _started(log, scenario, stretch), stretch.steps.start
    run.keep(columns)
    driver, batch_time = run.instances["driver"].config[0], TICKS_AT_ONCE * run.graph.tick

    def prepare(number: int) -> None:
        """Give the driver the points of that batch, in place of those that are behind it."""
        count = min(batch_time // STEP + 2, len(stretch.steps) + 1, MAX_POINTS)
        steps = number * batch_time // STEP + np.arange(count, dtype=np.float64)
        values = script(log, run.graph.simulated_vehicle, stretch, PERIOD * (first + steps))
        for name in from_log(scenario):
            points = driver[name]
            points["count"] = count
            points["time"][:count], points["value"][:count] = PERIOD * steps, values[name]

    prepare(0)
    for done, batch in enumerate(run, 1):
        yield {topic: (stamps + first * STEP, rows) for topic, (stamps, rows) in batch.items()}
        prepare(done)


def drive(
    log: Log, scenario: Scenario, stretches: Iterable[Stretch], columns: Columns | None = None
) -> Iterator[Batch]:
    """The messages of an `outline`, on the log's clock, or only some of their columns.

    Raises RunError on divergence.
    """
    for stretch in stretches:
        try:
            yield from _through(log, scenario, stretch, columns)
        except RunError as error:
            since = f", with t counted from {stretch.start:g} s of the log" if stretch.start else ""
            raise RunError(f"{error}{since}") from None
