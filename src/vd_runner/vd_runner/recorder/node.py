"""The recorder node. It keeps the clock, writes the bag, and at the end the report."""

import sys
import time
from dataclasses import replace
from pathlib import Path

from vd_core.errors import InputError, RunError
from vd_core.ros.link import Link, StoppedError, run_node
from vd_core.ros.lockstep import CLOCK_TOPIC, CLOCK_TYPE, START_TIMEOUT, Stream, encode_clock
from vd_runner.message_sink import Recording, divergence, interruption
from vd_runner.processes.plan import pace, take_stop_reason
from vd_runner.recorder.batcher import Inbox
from vd_runner.recorder.realtime import EXTRA_TYPES, listen
from vd_runner.reporting import conclude
from vd_runner.run_folder import SCENARIO_FILE
from vd_runner.scenario import load_scenario


def _conduct(link: Link, inbox: Inbox) -> None:
    """Advance the clock each time that every due node has answered."""
    graph = inbox.recording.scenario.graph
    streams = [Stream(link, graph, name) for name in graph.topics]
    clock = link.publisher(CLOCK_TOPIC, CLOCK_TYPE)
    for now in range(0, graph.duration + 1, graph.tick):
        if now <= graph.tick:  # the first step waits for every node to start
            began = time.monotonic()
        due = [stream for stream in streams if now % stream.topic.period == 0]
        if due:
            clock.publish(encode_clock(now))
        inbox.flush_if_due()
        link.check_stop()
        for stream in due:
            stream.advance(now, graph.timeout if now else START_TIMEOUT)
            inbox.put(stream.name, now, stream.row)
            if fault := stream.layout.fault(stream.row):
                raise divergence(stream.name, now, fault)
            if inbox.finished:
                return
    print(pace(graph.duration, time.monotonic() - began), file=sys.stderr)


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
    inbox = Inbox(Recording(scenario, bag_in, link.node.get_namespace(), True, more))
    link.start_services()
    failure = ""
    try:
        if realtime:
            listen(link, inbox, folder)
        else:
            _conduct(link, inbox)
    except StoppedError:
        failure = ": ".join(filter(None, (str(interruption(inbox.now)), take_stop_reason(folder))))
    except RunError as error:
        failure = str(error)
    finally:
        try:
            inbox.flush()
        except RunError as error:
            failure = failure or str(error)
        result = inbox.recording.finish(failure)
    return conclude(scenario, result, folder)


def main() -> int:
    return run_node("recorder", _record)


if __name__ == "__main__":
    sys.exit(main())
