"""The launch description of a scenario, for the launch files."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.substitutions import TextSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from vd_core.errors import RunError
from vd_runner.processes.plan import (
    RECORDER,
    describe_exit,
    discovery,
    ends_the_run,
    leave_stop_reason,
    mode_overrides,
    plan,
    ros_namespace,
    take_stop_reason,
)
from vd_runner.run_folder import start_folder
from vd_runner.scenario import load_scenario


@dataclass(frozen=True)
class Shortcut:
    """A launch argument that stands for one scenario key."""

    name: str
    key: str
    description: str


def _on_exit(name: str, folder: Path, event: Any, context: LaunchContext) -> list[Any]:
    reported = (folder / "metrics.json").exists()
    if name == RECORDER:
        reason = take_stop_reason(folder)
        if event.returncode and (reported or not context.is_shutdown):
            # Raising is how a launch ends with status 1.
            ending = (
                f"see {folder}" if reported else reason or describe_exit(name, event.returncode)
            )
            raise RunError(f"the run did not pass: {ending}")
        return [Shutdown(reason="the run is over")]
    if context.is_shutdown or reported or not ends_the_run(name, folder):
        return []
    leave_stop_reason(folder, reason := describe_exit(name, event.returncode))
    return [Shutdown(reason=reason)]


def _literal(value: str | bool) -> Any:
    """A parameter that launch does not read as YAML."""
    if isinstance(value, bool):
        return value
    return ParameterValue([TextSubstitution(text=value)], value_type=str)


def _nodes(context: LaunchContext, shortcuts: Sequence[Shortcut]) -> list[Any]:
    given = context.launch_configurations
    overrides = [f"{short.key}={given[short.name]}" for short in shortcuts if given[short.name]]
    overrides += mode_overrides(
        given["realtime"] == "true", filter(None, given["external"].split(","))
    )
    overrides += [
        f"nodes.{name.strip()}=null" for name in filter(None, given["without"].split(","))
    ]
    scenario = load_scenario(given["scenario"], overrides + shlex.split(given["set"]))
    scenario.check_setup()
    namespace = ros_namespace(given["namespace"])
    folder = start_folder(scenario, Path(given["out"]) if given["out"] else None)
    return [
        Node(
            package=process.package,
            executable=process.executable,
            name=process.name,
            exec_name=process.name,
            namespace=namespace or None,
            parameters=[{key: _literal(value) for key, value in process.parameters.items()}],
            additional_env=discovery(given["network"] == "true"),
            output="screen",
            sigterm_timeout="60" if process.name == RECORDER else "5",
            sigkill_timeout="1",
            on_exit=partial(_on_exit, process.name, folder),
        )
        for process in plan(scenario, folder, given["record"] == "true", given["viewer"] == "true")
    ]


def describe(scenario: str, *shortcuts: Shortcut) -> LaunchDescription:
    """Launch any scenario, by default this one."""
    shortcuts += (
        Shortcut("vehicle", "vehicle", "A built-in vehicle or a file."),
        Shortcut("duration", "duration", "Seconds to run."),
    )
    flag = {"choices": ["true", "false"]}
    arguments: list[tuple[str, str, str, dict[str, Any]]] = [
        ("scenario", scenario, "A built-in scenario or a file.", {}),
        *((short.name, "", short.description, {}) for short in shortcuts),
        ("set", "", "KEY=VALUE overrides, with spaces between them.", {}),
        ("out", "", "The run's folder; by default a new one under runs/.", {}),
        ("record", "true", "Write the bag.", flag),
        ("realtime", "false", "Run on the wall clock.", flag),
        ("external", "", "Nodes not to start, with commas between them.", {}),
        ("without", "", "Nodes to leave out, with commas between them.", {}),
        ("viewer", "true", "Publish Imu, JointState, markers and /tf.", flag),
        ("network", "false", "Let ROS traffic leave this machine.", flag),
        ("namespace", "", "A namespace for all nodes and topics.", {}),
    ]
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=words, **more)
        for name, default, words, more in arguments
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=_nodes, args=[shortcuts])])
