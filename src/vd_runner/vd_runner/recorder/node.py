"""The recorder node: it records a run in either mode, and at the end writes the report."""

import sys
from dataclasses import replace
from pathlib import Path

from vd_core.errors import InputError, RunError
from vd_core.ros.link import Link, StoppedError, run_node
from vd_runner.message_sink import MessageSink, interruption
from vd_runner.processes.plan import take_stop_reason
from vd_runner.recorder.batcher import MessageBatcher
from vd_runner.recorder.lockstep import record_lockstep
from vd_runner.recorder.realtime import EXTRA_TYPES, record_realtime
from vd_runner.reporting import report_run
from vd_runner.run_folder import SCENARIO_FILE
from vd_runner.scenario import load_scenario


def _record(link: Link) -> int:
    given = link.overrides()
    if "folder" not in given:
        raise InputError("give a folder that holds a scenario.yaml: --ros-args -p folder:=DIR")
    folder = Path(given["folder"])
    scenario = load_scenario(folder / SCENARIO_FILE)
    scenario = replace(scenario, name=given.get("name", scenario.name))
    bag_in = folder if given.get("record", True) else None
    realtime = scenario.graph.realtime
    more = EXTRA_TYPES if realtime else {}
    batcher = MessageBatcher(MessageSink(scenario, bag_in, link.node.get_namespace(), True, more))
    link.start_services()
    failure = ""
    try:
        if realtime:
            record_realtime(link, batcher, folder)
        else:
            record_lockstep(link, batcher)
    except StoppedError:
        failure = ": ".join(
            filter(None, (str(interruption(batcher.now)), take_stop_reason(folder)))
        )
    except RunError as error:
        failure = str(error)
    finally:
        try:
            batcher.flush()
        except RunError as error:
            failure = failure or str(error)
        result = batcher.recording.finish(failure)
    return report_run(scenario, result, folder)


def main() -> int:
    return run_node("recorder", _record)


if __name__ == "__main__":
    sys.exit(main())
