"""A whole replay, into a run's folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vd_analysis.run import Origin
from vd_analysis.verdict import Result
from vd_core.engine.stopping import Stop
from vd_core.files.output import whole_file
from vd_runner.direct import DirectRun, record
from vd_runner.message_sink import MessageSink
from vd_runner.run_folder import run_folder
from vd_runner.scenario import Scenario
from vd_studies.replay.driving import drive
from vd_studies.replay.log import Log
from vd_studies.replay.scenario import SCRIPTED, from_log, script, with_driver
from vd_studies.replay.scoring import against_log
from vd_studies.replay.stretches import until

SCRIPT_FILE = "driver.csv"


def _saved(scenario: Scenario) -> dict[str, Any]:
    """Its settings, with the log's points in a table beside them."""
    return with_driver(scenario, dict.fromkeys(from_log(scenario), SCRIPT_FILE))


def _write_script(log: Log, scenario: Scenario, path: Path) -> None:
    with whole_file(path) as draft, draft.open("w", encoding="utf-8") as file:
        print("time (s)", *(f"{name} ({u})" for name, u in SCRIPTED.items()), sep=",", file=file)
        for stretch in until(log.stretches, scenario.settings["duration"]):
            for time in stretch.windows():
                values = script(log, scenario.graph.simulated_vehicle, stretch, time)
                np.savetxt(file, np.column_stack([time, *values.values()]), "%.9g", ",")


@contextmanager
def replay_folder(log: Log, scenario: Scenario, out: Path | None) -> Iterator[Path]:
    """The `run_folder` of an `outline`."""
    DirectRun(scenario)  # what cannot be set up or compiled fails before there is a bag
    with run_folder(replace(scenario, settings=_saved(scenario)), out, SCRIPT_FILE) as folder:
        _write_script(log, scenario, folder / SCRIPT_FILE)
        yield folder


def replay(
    log: Log,
    scenario: Scenario,
    bag_in: Path | None = None,
    show: bool = False,
    stop: Stop | None = None,
) -> Result:
    """Run an `outline` and judge it against the log. With `bag_in`, also write its bag there."""
    batches = drive(log, scenario, until(log.stretches, scenario.settings["duration"]))
    sink = MessageSink(scenario, bag_in, show=show)
    sink.run.settings, sink.run.origin = _saved(scenario), Origin("replay")
    return against_log(record(batches, sink, stop), log)
