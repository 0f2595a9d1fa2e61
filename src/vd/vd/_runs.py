"""One run: simulating a scenario, or judging a recording."""

import subprocess
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import Literal, get_args

from vd._arguments import (
    Out,
    Overrides,
    PathLike,
    assignments_from,
    check_out,
    file_from,
    folder_from,
    names_from,
    path_from,
    source_from,
)
from vd._results import RecordedResult, Result
from vd_analysis.report.page import write_report
from vd_analysis.verdict import Result as Judged
from vd_analysis.verdict import assess
from vd_core.engine.stopping import Stop, StoppedRun
from vd_core.errors import InputError, RunError, suggest
from vd_core.files.output import scratch_folder
from vd_runner import direct
from vd_runner.lean import lean_sink
from vd_runner.message_sink import MessageSink
from vd_runner.processes.environment import ros_environment, with_import_paths
from vd_runner.processes.isolation import confined
from vd_runner.processes.plan import (
    RECORDER,
    check_topics,
    compile_nodes,
    mode_overrides,
    plan,
    ros_namespace,
)
from vd_runner.processes.supervisor import supervise
from vd_runner.reporting import is_brief, read_result, report_result, with_baseline, with_passive
from vd_runner.ros_parameters import with_params_file
from vd_runner.run_folder import result_folder, run_folder
from vd_runner.scenario import Scenario, load_scenario, rebuild

Mode = Literal["direct", "lockstep", "realtime", "ros"]


def _deliver(judged: Judged, folder: Path | None, verbose: bool) -> Result:
    if verbose:
        report_result(judged, folder)
    elif folder:
        write_report(judged, folder)
    return Result(judged, folder)


def simulate(
    scenario: Scenario,
    out: Out | None,
    verbose: bool,
    record: bool = True,
    namespace: str = "",
    lean: bool = False,
) -> Result:
    """A direct run. Once it is under way, no signal keeps it from its report."""
    steps = direct.DirectRun(scenario, verbose)
    place = nullcontext() if out is None else run_folder(scenario, folder_from(out))
    with place as folder, Stop() as stop:
        bag_in = folder if record else None
        if lean and not bag_in:
            sink = lean_sink(scenario, steps, verbose, stop)
        else:
            sink = MessageSink(scenario, bag_in, namespace, verbose)
        judged = direct.record(steps, sink, stop)
        beside = with_passive if folder and (record or is_brief(judged)) else with_baseline
        result = _deliver(beside(scenario, judged, stop, lean), folder, verbose)
    stop.pass_on(result.failure)
    return result


def _on_ros(
    scenario: Scenario,
    out: Path | None,
    verbose: bool,
    record: bool,
    namespace: str,
    viewer: bool,
    network: bool,
    topics: list[str],
    compose: bool,
    kept: bool = True,
) -> RecordedResult:
    for name, stage in scenario.stages.items():
        if stage.module == "__main__":
            raise InputError(f"{name}.block: a node on ROS cannot import __main__; use a module")
    environment, realtime = with_import_paths(ros_environment()), scenario.graph.realtime
    confined(environment, network)  # it may refuse, and then no folder is made
    if not compose:  # composed nodes do this for themselves
        compile_nodes(scenario, verbose)
    stdout = None if verbose else subprocess.DEVNULL
    with run_folder(scenario, out) as folder, Stop() as stop:
        processes = plan(scenario, folder, record, viewer, topics, compose)
        processes = [p.given(passive=kept) if p.name == RECORDER else p for p in processes]
        try:
            status = supervise(
                processes, folder, environment, namespace, network, stop, stdout, realtime
            )
        except RunError as error:
            raise (StoppedRun(error) if stop else error) from None
        result = RecordedResult(read_result(scenario, folder), folder)
    stop.pass_on(result.failure)
    if status and not result.status:
        raise RunError(f"the recorder could not finish the report in {folder}")
    return result


def run(
    scenario: PathLike,
    overrides: Overrides | None = None,
    *,
    params_file: PathLike | None = None,
    mode: Mode = "direct",
    out: Out | None = None,
    record: bool = True,
    external: Iterable[str] | None = None,
    namespace: str | None = None,
    viewer: bool = False,
    network: bool = False,
    verbose: bool = False,
    topics: Iterable[str] | None = None,
    compose: bool = False,
    lean: bool = False,
) -> Result:
    """Run a scenario and judge it, as `vd run` does.

    Args:
        scenario: A name from `vd list`, or a YAML file.
        overrides: The keys of `--set` with their values, as `{"vehicle.mass": 1200}`.
        params_file: A ROS parameter file, such as `vd.tune` writes. The overrides outrank it.
        mode: `direct`, `lockstep` or `realtime`; or `ros` for whichever of the last two the
            scenario asks for.
        out: A new or empty folder for the bag and the report, or True for one under `runs/`.
            Without it nothing is saved.
        record: False leaves the bag out. A run on ROS then gives no signals.
        external: Nodes that hardware or another host stands in for.
        namespace: For all nodes and topics.
        viewer: Start the viewer node too, as real time always does.
        network: Let ROS traffic leave this machine.
        verbose: Show the progress, and print the verdict.
        topics: Other topics to record as well, in real time.
        compose: On ROS, run the plants and controllers in one process.
        lean: Let a long direct run with no bag keep only what its metrics and report need, as the
            command does. It is faster, but is run again when another signal is first read.
    """
    if mode not in get_args(Mode):
        raise InputError(f"mode: there is no '{mode}'; {suggest(mode, get_args(Mode))}")
    check_out(out)
    changes = assignments_from(overrides)
    changes += mode_overrides(mode == "realtime", names_from(external, "external"))
    changes += ["realtime=false"] * (mode in ("direct", "lockstep"))
    source, namespace = source_from(scenario), ros_namespace(namespace or "")
    changes = with_params_file(file_from(params_file, "params_file"), source, changes, namespace)
    resolved = load_scenario(source, changes)
    outside = [name for name, node in resolved.graph.nodes.items() if node.external]
    if mode == "direct" and outside:
        raise InputError(
            f"--direct simulates every node; set {outside[0]}.external=false, or drop --direct"
        )
    if mode == "direct" and compose:
        raise InputError("--compose is for a run on ROS, and --direct has none; give one of them")
    resolved.check_setup()
    check_topics(more := list(names_from(topics, "topics")), resolved.graph.realtime)
    if mode == "direct":
        return simulate(resolved, out, verbose, record, namespace, lean)

    viewer = viewer or resolved.graph.realtime
    options = verbose, record, namespace, viewer, network, more, compose
    if out is not None:
        return _on_ros(resolved, folder_from(out), *options)
    with scratch_folder() as scratch:
        result = _on_ros(resolved, scratch, *options, kept=False)
        result._leave_folder(record)
    return result


def analyze(
    source: PathLike,
    overrides: Overrides | None = None,
    *,
    scenario: PathLike | None = None,
    map: PathLike | None = None,
    namespace: str | None = None,
    out: Out | None = None,
    verbose: bool = False,
) -> Result:
    """Read a recording and judge it, as `vd analyze` does.

    Args:
        source: A run's folder, a bag, or a log such as a CSV, MDF or VBO file.
        overrides: Changes to the scenario that it is judged by, such as other checks.
        scenario: Gives the analyses, checks and vehicle; by default the run's own.
        map: A file that says which topics or columns hold which signals.
        namespace: The car to take, if the bag holds several.
        out: A new or empty folder for the report, or True for one under `runs/`.
        verbose: Show the progress, and print the topics and the verdict.
    """
    from vd_analysis.loading import load  # here, so that a run does not pay for the readers

    check_out(out)
    changes = assignments_from(overrides)
    judge_by = None if scenario is None else load_scenario(source_from(scenario), changes)
    recorded = load(path_from(source, "source"), file_from(map, "map"), namespace, show=verbose)
    if changes and not (judge_by or recorded.settings):
        raise InputError("--set changes a scenario, and this has none; give --scenario")
    if judge_by or changes:
        recorded.settings = (
            judge_by or rebuild(recorded.settings, recorded.name, changes)
        ).settings
    recorded.own_settings &= not judge_by
    judged = assess(recorded)
    for name, topic in recorded.topics.items() if verbose else ():
        print(f"{topic.count:>10} {name} ({topic.type_name})")
    if out is None:
        return _deliver(judged, None, verbose)
    with result_folder(folder_from(out), f"{recorded.name}-analysis") as folder:
        return _deliver(judged, folder, verbose)
