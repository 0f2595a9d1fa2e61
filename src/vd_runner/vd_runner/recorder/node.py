"""The recorder node: it records a run in either mode, and at the end writes the report."""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

from vd_analysis.run import Origin
from vd_core.engine.stopping import leaving_when_stopped
from vd_core.errors import InputError, RunError
from vd_core.ros.interlock import Interlock
from vd_core.ros.link import Link, StoppedError
from vd_core.ros.messages import NANOSECONDS
from vd_core.ros.process import run_node
from vd_runner.message_sink import MessageSink, interruption
from vd_runner.processes.plan import compile_nodes, take_stop_reason
from vd_runner.recorder.batcher import MessageBatcher
from vd_runner.recorder.endless import record_endlessly
from vd_runner.recorder.in_force import ParametersInForce
from vd_runner.recorder.lockstep import record_lockstep
from vd_runner.recorder.realtime import record_realtime
from vd_runner.reporting import report_run
from vd_runner.run_folder import BAG_FOLDER, SCENARIO_FILE
from vd_runner.scenario import load_scenario


def _why_stopped(link: Link, batcher: MessageBatcher, reason: str) -> str:
    """A node that the interlock has ended can be quicker than the recorder's own look."""
    try:
        Interlock(link, batcher.recording.scenario.graph).look()
    except RunError as error:
        reason = str(error)
    return ": ".join(filter(None, (str(interruption(batcher.now)), reason)))


def _record(link: Link) -> int:
    given = link.overrides()
    if "folder" not in given:
        raise InputError("give a folder that holds a scenario.yaml: --ros-args -p folder:=DIR")
    folder, topics = Path(given["folder"]), list(filter(None, given.get("topics", "").split(",")))
    compose = bool(given.get("compose"))
    if "split" in given:
        record_endlessly(link, folder, topics, float(given["split"]), compose)
        return 0
    scenario = load_scenario(folder / SCENARIO_FILE)
    scenario = replace(scenario, name=given.get("name", scenario.name))
    if compose and not scenario.graph.realtime:  # before there is a bag to leave behind
        with leaving_when_stopped():
            link.check_stop()
            compile_nodes(scenario, show=True)
    bag_in, realtime = folder if given.get("record", True) else None, scenario.graph.realtime
    sink = MessageSink(scenario, bag_in, link.node.get_namespace(), True, verbatim=realtime)
    sink.run.origin = Origin("realtime" if realtime else "lockstep")
    batcher = MessageBatcher(sink)
    in_force = ParametersInForce(link, scenario.graph, scenario.settings, folder)
    batcher.on_flush = lambda: in_force.update(batcher.now / NANOSECONDS)
    link.start_services()
    failure, by_user = "", False
    try:
        if realtime:
            record_realtime(link, batcher, folder, topics, compose)
        else:
            record_lockstep(link, batcher, compose)
    except StoppedError:
        reason = take_stop_reason(folder)
        failure, by_user = _why_stopped(link, batcher, reason), not reason
    except RunError as error:
        failure = str(error)
    finally:
        failure = "; ".join(filter(None, (take_stop_reason(folder) * realtime, failure)))
        try:
            batcher.flush()
        except RunError as error:
            failure = failure or str(error)
        sink.run.notes += in_force.changes
        result = sink.finish(failure)
    begun = sink.epoch or any(sink.run.signals)
    if by_user and not begun and not given.get("launched"):  # so that it can be tried again
        shutil.rmtree(folder / BAG_FOLDER, ignore_errors=True)
        return 1
    status = report_run(scenario, result, folder, given.get("passive", True))
    return 0 if by_user and given.get("launched") else status  # to launch, Ctrl-C is no failure


def main() -> int:
    return run_node("recorder", _record)


if __name__ == "__main__":
    sys.exit(main())
