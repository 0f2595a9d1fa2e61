"""The recorder on a car: it has no end and no verdict, and splits its bag."""

import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from vd_analysis.bags.writer import BagWriter
from vd_core.engine.graph import read_graph
from vd_core.errors import RunError
from vd_core.files.yaml_file import read_yaml
from vd_core.ros.clock import clock_of
from vd_core.ros.link import Link
from vd_runner.recorder.batcher import FLUSH_INTERVAL
from vd_runner.recorder.events import CarEvents
from vd_runner.recorder.in_force import ParametersInForce
from vd_runner.recorder.tape import Tape
from vd_runner.run_folder import BAG_FOLDER, GRAPH_FILE, SCENARIO_FILE

POLL = 20_000_000  # ns
LARGEST_FILE = 2**29  # bytes


def record_endlessly(
    link: Link, folder: Path, topics: Sequence[str], split: float, composed: bool = False
) -> None:
    """Until it is stopped. A new file begins every `split` seconds."""
    graph = read_graph(folder / GRAPH_FILE)
    tape = Tape(link, clock_of(link), graph, topics, composed)
    in_force = ParametersInForce(link, graph, read_yaml(folder / SCENARIO_FILE), folder)
    events = CarEvents(link, folder)
    link.start_services()
    began = flushed = opened = time.monotonic()
    try:
        with closing(BagWriter(folder / BAG_FOLDER, {}, link.node.get_namespace())) as bag:
            for _ in link.ticks(POLL):
                for topic, arrival in tape.arrivals():
                    tape.write(bag, topic, arrival)
                    events.hear(topic, arrival.data, time.monotonic() - began)
                in_force.update((now := time.monotonic()) - began)
                while tape.problems:
                    link.node.get_logger().warning(tape.problems.popitem()[1])
                if now - opened >= split or bag.file_size >= LARGEST_FILE:
                    opened = now
                    bag.split()
                elif now - flushed >= FLUSH_INTERVAL:
                    flushed = now
                    bag.write_batch({})
                    events.save(in_force.changes)
            events.save([*in_force.changes, *tape.notes()])
    except OSError as error:
        raise RunError(f"cannot go on recording ({error.strerror}); control goes on") from None
    for note in tape.notes():
        link.node.get_logger().warning(note)
