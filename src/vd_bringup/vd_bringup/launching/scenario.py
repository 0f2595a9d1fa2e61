"""The launch description of a scenario."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription

from vd_bringup.launching.arguments import COMMON, Argument, Given, scoped
from vd_bringup.launching.nodes import Graph
from vd_runner.processes.plan import (
    RECORDER,
    VIEWER,
    check_topics,
    describe_exit,
    ends_the_run,
    leave_stop_reason,
    mode_overrides,
    plan,
    take_stop_reason,
)
from vd_runner.ros_parameters import over_sections, sections_for, wants_sim_time
from vd_runner.run_folder import start_folder
from vd_runner.scenario import Scenario, load_scenario


@dataclass(frozen=True)
class Shortcut:
    """A launch argument that stands for one scenario key."""

    name: str
    key: str
    description: str


def _is_incomplete(folder: Path) -> bool:
    return bool(json.loads((folder / "metrics.json").read_text())["verdict"] == "incomplete")


def _on_exit(graph: Graph, folder: Path, strict: bool, name: str, status: int) -> list[Any]:
    reported = (folder / "metrics.json").exists()
    if name == RECORDER:
        reason = take_stop_reason(folder)
        ending = f"see {folder}" if reported else reason or describe_exit(name, status)
        failed = status or (strict and reported and _is_incomplete(folder))
        return graph.end(f"the run did not pass: {ending}" * bool(failed))
    if graph.ending or reported or name == VIEWER:
        return []
    leave_stop_reason(folder, describe_exit(name, status))
    return graph.end() if ends_the_run(name, folder) else []


def _scenario(given: Given, shortcuts: Sequence[Shortcut]) -> tuple[Scenario, bool]:
    """With whether it goes by /clock. The launch's own arguments outrank parameter files."""
    overrides = [f"{short.key}={given[short.name]}" for short in shortcuts if given[short.name]]
    overrides += mode_overrides(given.flag("realtime"), given.names("external"))
    overrides += [f"nodes.{name}=null" for name in given.names("without")] + given.overrides
    scenario = load_scenario(given["scenario"], overrides)
    own = sections_for(given.path("params_file"), scenario.stages, given.namespace)
    if sections := [*given.inherited, *own]:
        overrides = over_sections(sections, scenario, overrides, given.namespace)
        scenario = load_scenario(given["scenario"], overrides)
    simulated = given.flag("use_sim_time") or wants_sim_time(sections, scenario, given.namespace)
    return scenario, simulated and scenario.graph.realtime


def _start(shortcuts: Sequence[Shortcut], context: LaunchContext) -> list[Any]:
    scenario, simulated = _scenario(given := Given(context), shortcuts)
    graph = Graph(context, given, scenario.graph.realtime)
    scenario.check_setup()
    check_topics(topics := given.names("topics"), scenario.graph.realtime)
    record, viewer, strict, compose = map(given.flag, ("record", "viewer", "strict", "compose"))
    folder = start_folder(scenario, given.path("out"))
    processes = [
        process.given(
            use_sim_time=simulated, **{"launched": True} if process.name == RECORDER else {}
        )
        for process in plan(scenario, folder, record, viewer, topics, compose)
    ]
    return graph.start(processes, partial(_on_exit, graph, folder, strict), folder, "map")


def describe(scenario: str, *shortcuts: Shortcut) -> LaunchDescription:
    """Launch any scenario, by default this one."""
    shortcuts += (
        Shortcut("vehicle", "vehicle", "A built-in vehicle or a file."),
        Shortcut("duration", "duration", "Seconds to run."),
    )
    arguments = [
        Argument("scenario", scenario, "A built-in scenario or a file."),
        *(Argument(short.name, "", short.description) for short in shortcuts),
        Argument("realtime", "false", "Run on the wall clock."),
        Argument("external", "", "Nodes not to start, with commas between them."),
        Argument("strict", "false", "End with status 1 if the verdict is incomplete."),
        *COMMON,
    ]
    return scoped(arguments, partial(_start, shortcuts))
