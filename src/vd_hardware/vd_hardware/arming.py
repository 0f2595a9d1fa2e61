"""The arming node: no command leaves a car's graph until its service `arm` has been called."""

import sys
import time
from collections.abc import Iterator

import numpy as np

from vd_core.errors import InputError, RunError
from vd_core.ros import diagnostics, qos
from vd_core.ros.arming import TIMEOUT
from vd_core.ros.guard import is_command
from vd_core.ros.health import ERROR, WARN, Health
from vd_core.ros.interlock import full_name
from vd_core.ros.link import Link, take_all
from vd_core.ros.messages import NANOSECONDS, layout_in
from vd_core.ros.process import run_node
from vd_core.topics import ARMING, TOPICS

PERIOD = 20_000_000  # ns
SILENCE = 1.0  # s after which a node counts as gone
PATIENCE = 3.0  # s that `arm` waits for a passing trouble to end


class Arming:
    def __init__(self, link: Link, nodes: list[str]) -> None:
        """It arms only while each of the `nodes` is running, and reports no error."""
        self.link, self.health, self._nodes = link, Health(), nodes
        self._reports: dict[str, tuple[float, list[str]]] = {}  # when, and the errors
        self.since = 0.0
        self.disarm()
        link.every(0.5, lambda: self.health.note("rivals", ERROR, "; ".join(self._rivalries())))

    def _objections(self) -> list[str]:
        found, now = [], time.monotonic()
        for node in self._nodes:
            heard, errors = self._reports.get(node, (-SILENCE, []))
            found += [f"{node} is not running"] if now - heard > SILENCE else []
            found += [f"{node}: {words}" for words in errors if now - heard <= SILENCE]
        return [*found, *self._rivalries()]

    def _rivalries(self) -> Iterator[str]:
        for topic in filter(is_command, TOPICS):
            found = self.link.node.get_publishers_info_by_topic(topic)
            if len(names := {full_name(each) for each in found}) > 1:
                yield f"{topic} has several publishers: {', '.join(sorted(names))}"

    def arm(self) -> str:
        deadline = time.monotonic() + PATIENCE
        while objections := self._objections():
            if time.monotonic() > deadline:
                raise RunError(f"not armed: {'; '.join(objections)}")
            time.sleep(PERIOD / NANOSECONDS)
        self.since = time.time()
        self.health.note("armed", words="armed")
        return "armed"

    def disarm(self, why: str = "call the service `arm` to let commands out") -> str:
        self.since = 0.0
        self.health.note("armed", WARN, f"not armed: {why}")
        return "disarmed"

    def run(self) -> None:
        link, message = self.link, layout_in(self.link.node.get_namespace(), TOPICS[ARMING])
        publisher = link.publisher(ARMING, TOPICS[ARMING])
        reports = link.subscription(diagnostics.TOPIC, diagnostics.TYPE, qos.EXTERNAL_RECORDER)

        def publish() -> None:
            publisher.publish(
                message.encode(time.time_ns(), np.array([self.since > 0, self.since]))
            )

        try:
            for periods, _ in link.ticks(PERIOD):
                if periods * PERIOD > TIMEOUT * NANOSECONDS and self.since:
                    self.disarm("this node was held up")
                publish()
                for data in take_all(reports):
                    for node, status in diagnostics.statuses_beside(link, data).items():
                        causes = diagnostics.causes_in(status)
                        errors = [words for level, words in causes if level >= ERROR]
                        idle = [status.message] * diagnostics.has_not_acted(status)
                        self._reports[node] = time.monotonic(), errors or idle
        finally:
            self.since = 0.0
            publish()


def _start(link: Link) -> int:
    if "nodes" not in (given := link.overrides()):
        raise InputError("name the nodes that must be well: --ros-args -p nodes:=estimator,teleop")
    arming = Arming(link, given["nodes"].split(","))
    diagnostics.report_health(link, arming.health)
    link.service("arm", arming.arm, under="")
    link.service("disarm", arming.disarm, under="")
    link.start_services()
    arming.run()
    return 0


def main() -> int:
    return run_node("arming", _start)


if __name__ == "__main__":
    sys.exit(main())
