"""Keeps a run's scenario.yaml true to the parameters that its nodes really have."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from rclpy.serialization import deserialize_message

from vd_core.engine.graph import Graph
from vd_core.files.documents import merge
from vd_core.files.output import write_whole
from vd_core.files.yaml_file import dump_yaml
from vd_core.ros import qos
from vd_core.ros.link import Link, message_class, take_all
from vd_core.ros.parameter_files import dotted
from vd_core.ros.parameters import IN_FORCE_TOPIC, IN_FORCE_TYPE
from vd_core.schema import nest
from vd_runner.run_folder import SCENARIO_FILE

MAX_CHANGES = 200  # that are listed; the bag has them all


class ParametersInForce:
    def __init__(self, link: Link, graph: Graph, settings: dict[str, Any], folder: Path) -> None:
        """`settings` are the scenario's, and are changed in place."""
        self.settings, self._path = settings, folder / SCENARIO_FILE
        self._subscription = link.subscription(IN_FORCE_TOPIC, IN_FORCE_TYPE, qos.RECORDER)
        self._values = {name: dict(dotted(node.parameters)) for name, node in graph.nodes.items()}
        self.heard: set[str] = set()
        self.changes: list[str] = []

    def _take(self, node: str, values: dict[str, Any], time: float) -> bool:
        before, nodes = self._values[node], self.settings["nodes"]
        new = {key: value for key, value in dotted(values) if value != before.get(key)}
        for key, value in new.items():
            nodes[node] = merge(nodes[node], nest(key.split("."), value))
            if node in self.heard and len(self.changes) < MAX_CHANGES:
                old, now = (f"{json.dumps(each):.60}" for each in (before.get(key), value))
                self.changes.append(f"At {time:.1f} s, {node}.{key} changed from {old} to {now}.")
        self._values[node] |= new
        self.heard.add(node)
        return bool(new)

    def update(self, time: float) -> None:
        """`time` is in seconds of the run."""
        changed = False
        for data in take_all(self._subscription):
            said = json.loads(deserialize_message(data, message_class(IN_FORCE_TYPE)).data)
            for node in said.keys() & self._values.keys():
                changed |= self._take(node, said[node], time)
        if changed:
            head = ["These are the last values in force.", *self.changes] * bool(self.changes)
            with suppress(OSError):  # a full disk is named when the bag meets it
                comments = "".join(f"# {line}\n" for line in head)
                write_whole({self._path: comments + dump_yaml(self.settings)})
