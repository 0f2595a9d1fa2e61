"""The arguments of a launch file, kept apart from those of the file that includes it."""

import inspect
import shlex
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction

from vd_core.errors import InputError
from vd_core.ros.parameter_files import Section, read_sections
from vd_runner.processes.plan import ros_namespace

YES, NO = ("true", "1", "yes", "on"), ("false", "0", "no", "off")


class Argument(NamedTuple):
    name: str
    default: str
    description: str


COMMON = [
    Argument("params_file", "", "A ROS parameter file for the nodes."),
    Argument("set", "", "KEY=VALUE overrides, with spaces between them."),
    Argument("without", "", "Nodes to leave out, with commas between them."),
    Argument("out", "", "The run's folder; by default a new one under runs/."),
    Argument("record", "true", "Write the bag."),
    Argument("topics", "", "Other topics to record in real time, with commas between them."),
    Argument("compose", "false", "Run the plants and controllers in one process."),
    Argument("viewer", "true", "Publish robot_description, /tf, joint_states, imu and markers."),
    Argument("rviz", "false", "Start RViz."),
    Argument("use_sim_time", "false", "In real time, follow /clock."),
    Argument("network", "false", "Let ROS traffic leave this machine."),
    Argument("namespace", "", "A namespace for all nodes and topics."),
]


class Given:
    """The values of the arguments, and what the including files have set for all nodes."""

    def __init__(self, context: LaunchContext) -> None:
        self._values = dict(context.launch_configurations)

    def __getitem__(self, name: str) -> str:
        return str(self._values[name])

    def flag(self, name: str) -> bool:
        if self[name].lower() not in (*YES, *NO):
            raise InputError(f"{name}:={self[name]}: write true or false")
        return self[name].lower() in YES

    def names(self, name: str) -> list[str]:
        return self[name].strip("[]").replace(",", " ").split()

    def number(self, name: str) -> float:
        try:
            return float(self[name])
        except ValueError:
            raise InputError(f"{name}:={self[name]}: write a number") from None

    def path(self, name: str) -> Path | None:
        return Path(self[name]).expanduser() if self[name] else None

    @property
    def overrides(self) -> list[str]:
        try:
            return shlex.split(self["set"])
        except ValueError as error:
            raise InputError(f"set:={self['set']}: {error}") from None

    @property
    def namespace(self) -> str:
        """With any that the including files have pushed."""
        own, pushed = ros_namespace(self["namespace"]), self._values.get("ros_namespace", "")
        return own if own and self["namespace"].startswith("/") else pushed.rstrip("/") + own

    @property
    def inherited(self) -> list[Section]:
        """From SetParameter and SetParametersFromFile."""
        sections = []
        for item in self._values.get("global_params", ()):
            is_pair = isinstance(item, tuple)
            sections += [Section("/**", dict([item]))] if is_pair else read_sections(Path(item))
        return sections


def _before_the_include() -> dict[str, Any] | None:
    """An include sets its arguments in its parent's scope, just after it has loaded the file.

    Launch does not hand its context to a file that it loads, so that is looked up on the stack.
    """
    frame = inspect.currentframe()
    while frame and not isinstance(frame.f_locals.get("context"), LaunchContext):
        frame = frame.f_back
    return dict(frame.f_locals["context"].launch_configurations) if frame else None


def scoped(arguments: Sequence[Argument], start: Callable[[LaunchContext], list[Any]]) -> Any:
    """A description that leaves neither its defaults nor its given arguments to the next one."""
    before = _before_the_include()

    def restore(context: LaunchContext) -> None:
        for name, *_ in arguments if before is not None else ():
            context.launch_configurations.pop(name, None)
            if before and name in before:
                context.launch_configurations[name] = before[name]

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=words)
        for name, default, words in arguments
    ]
    group = GroupAction([*declared, OpaqueFunction(function=start)])
    return LaunchDescription([group, OpaqueFunction(function=restore)])
