"""The processes of one graph as launch actions. They end together, and end nothing else."""

import os
import subprocess
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_path, get_packages_with_prefixes
from launch import LaunchContext
from launch.actions import EmitEvent, RegisterEventHandler
from launch.event_handlers import OnShutdown
from launch.events.process import ShutdownProcess
from launch.substitutions import TextSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from vd_bringup.launching.arguments import Given
from vd_core.engine.start_up import ONE_THREAD
from vd_core.engine.stopping import LAUNCHER
from vd_core.errors import InputError, RunError
from vd_core.ros.messages import frame_in
from vd_runner.processes.isolation import confined
from vd_runner.processes.plan import RECORDER, Process

HOLD_CTRL_C = "env --block-signal=INT"  # until the node can take it without a traceback


@cache
def _prefix() -> str | None:
    with suppress(OSError, subprocess.CalledProcessError):
        subprocess.run([*HOLD_CTRL_C.split(), "true"], check=True, capture_output=True)
        return HOLD_CTRL_C
    return None


def _literal(value: Any) -> Any:
    """A parameter that launch does not read as YAML."""
    if not isinstance(value, str):
        return value
    return ParameterValue([TextSubstitution(text=value)], value_type=str)


class Graph:
    def __init__(self, context: LaunchContext, given: Given, realtime: bool) -> None:
        self.given, self.ending, self._failure = given, False, ""
        self._nodes: list[Any] = []
        self._environment = confined(
            ONE_THREAD | dict(context.environment), given.flag("network"), realtime
        )
        self._environment[LAUNCHER] = str(os.getpid())
        self._own_prefix = context.launch_configurations.get("launch-prefix")
        self._rviz = given.flag("rviz")
        if self._rviz and "rviz2" not in get_packages_with_prefixes():
            raise InputError("rviz:=true needs the package rviz2; install it, or leave that out")
        context.launch_configurations["global_params"] = []  # the scenario holds them by now

    def end(self, failure: str = "") -> list[Any]:
        self.ending, self._failure = True, self._failure or failure
        return [EmitEvent(event=ShutdownProcess(process_matcher=self._nodes.__contains__))]

    def _give_status(self, event: Any, _: LaunchContext) -> None:
        """Raising is how a launch gets status 1, and it ends the launch; so it comes last."""
        if self._failure and event.reason == "idle":
            raise RunError(self._failure)

    def _node(self, **options: Any) -> Any:
        namespace = self.given.namespace or "/"
        return Node(namespace=namespace, env=self._environment, output="screen", **options)

    def _viewer_window(self, folder: Path, fixed_frame: str) -> Any:
        text = (get_package_share_path("vd_bringup") / "rviz" / "vd.rviz").read_text()
        text = text.replace("Fixed Frame: map", f"Fixed Frame: {fixed_frame}")
        path = folder.resolve() / "view.rviz"
        path.write_text(text.replace("base_link", frame_in(self.given.namespace, "base_link")))
        return self._node(package="rviz2", executable="rviz2", arguments=["-d", str(path)])

    def start(
        self,
        processes: list[Process],
        on_exit: Callable[[str, int], list[Any]],
        folder: Path,
        fixed_frame: str,
    ) -> list[Any]:
        """`on_exit` gets a node's name and status, unless the whole launch is ending."""

        def exited(name: str, event: Any, context: LaunchContext) -> list[Any]:
            return [] if context.is_shutdown else on_exit(name, event.returncode)

        self._nodes += [
            self._node(
                package=process.package,
                executable=process.executable,
                name=process.nodes[0],
                exec_name=process.name,
                parameters=[{key: _literal(value) for key, value in process.parameters.items()}],
                prefix=None if self._own_prefix else _prefix(),
                sigterm_timeout="60" if process.name == RECORDER else "10",
                sigkill_timeout="1",
                on_exit=partial(exited, process.name),
            )
            for process in processes
        ]
        self._nodes += [self._viewer_window(folder, fixed_frame)] if self._rviz else []
        return [RegisterEventHandler(OnShutdown(on_shutdown=self._give_status)), *self._nodes]
