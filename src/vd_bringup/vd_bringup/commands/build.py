"""vd build: nodes as a C library or as an FMU."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from vd_bringup.commands.options import add_params_file, add_set, vehicle_overrides
from vd_core.errors import InputError
from vd_core.files.output import check_new, out_file, out_path, scratch_folder, whole_file

if TYPE_CHECKING:
    from vd_export.export import Export


def _add_common(parser: ArgumentParser, default_name: str) -> None:
    parser.add_argument(
        "nodes",
        nargs="+",
        metavar="NODE",
        help="a built-in node from `vd list`, or the Python file or module of your own block; "
        "several become one chain",
    )
    parser.add_argument("--vehicle", help="a built-in vehicle from `vd list`, or a vehicle file")
    parser.add_argument(
        "--scenario",
        help="take the nodes out of this scenario, with its vehicle, parameters and wiring",
    )
    add_set(parser)
    add_params_file(parser)
    parser.add_argument(
        "--namespace", default="", help="the nodes' ROS namespace in that file, such as car1"
    )
    parser.add_argument(
        "--target",
        action="append",
        default=[],
        help="linux-x86_64, linux-aarch64, windows-x86_64 or all (default: this computer); "
        "may be given several times",
    )
    parser.add_argument("--name", help=f"what to call the export (default: {default_name})")


def add_arguments(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(required=True, metavar="KIND")
    words = "A C library with a header, for an ECU or a program of your own."
    library = kinds.add_parser("c", help=words, description=words)
    _add_common(library, "vd_NODE, or vd_chain")
    library.add_argument(
        "--out", required=True, type=out_path, metavar="DIR", help="a new or empty folder"
    )
    library.set_defaults(action=_library)
    words = "A co-simulation FMU (FMI 2.0), for another simulator."
    fmu = kinds.add_parser("fmu", help=words, description=words)
    _add_common(fmu, "the file's name")
    fmu.add_argument("--out", required=True, type=out_file, metavar="FILE.fmu", help="a new file")
    fmu.set_defaults(action=_fmu)


def _export(arguments: Namespace, default_name: str | None = None) -> "Export":
    from vd_export.export import prepare
    from vd_export.selection import select
    from vd_runner.processes.plan import ros_namespace

    params_file = Path(arguments.params_file).expanduser() if arguments.params_file else None
    overrides, namespace = vehicle_overrides(arguments), ros_namespace(arguments.namespace)
    scenario, names = select(arguments.nodes, overrides, params_file, arguments.scenario, namespace)
    return prepare(scenario, names, default_name if arguments.name is None else arguments.name)


def _tell(export: "Export", verdicts: dict[str, str]) -> None:
    print(f"{export.name}: {export.title}, with a step of {export.period:g} s")
    needed = [message for message in export.ports.inputs if export.chain.expects(message.topic)]
    optional = [message for message in export.ports.inputs if message not in needed]
    groups = {"needed inputs": needed, "optional inputs": optional, "outputs": export.ports.outputs}
    for heading, messages in groups.items():
        print(f"{heading}: {', '.join(message.member for message in messages) or 'none'}")
    exported = [node.name for node in export.chain.nodes]
    if others := [name for name in export.chain.scenario.stages if name not in exported]:
        print(f"the scenario's other nodes: {', '.join(others)}")
    for target, verdict in verdicts.items():
        print(f"self-test for {target}: {verdict}")


def _library(arguments: Namespace) -> None:
    from vd_export.library import write_library
    from vd_export.targets import choose_targets
    from vd_runner.run_folder import check_unused, result_folder

    targets = choose_targets(arguments.target)
    check_unused(arguments.out)
    export = _export(arguments)
    with result_folder(arguments.out, export.name) as folder, scratch_folder(folder) as draft:
        verdicts = write_library(export, targets, draft)
        for path in list(draft.iterdir()):
            path.rename(folder / path.name)
    _tell(export, verdicts)
    print(f"header: {folder / export.name}.h")


def _fmu(arguments: Namespace) -> None:
    from vd_export.c_text import MAX_NAME, identifier
    from vd_export.fmu import write_fmu
    from vd_export.targets import choose_targets

    if arguments.out.suffix.lower() != ".fmu":
        raise InputError(
            f"--out: {arguments.out} should end in .fmu, or simulators will not see it"
        )
    targets = choose_targets(arguments.target)
    check_new(arguments.out)
    export = _export(arguments, identifier(arguments.out.stem)[:MAX_NAME])
    with whole_file(arguments.out, new=True) as draft:
        verdicts = write_fmu(export, targets, draft)
    _tell(export, verdicts)
    print(f"FMU: {arguments.out}")


def main(arguments: Namespace) -> int:
    arguments.action(arguments)
    return 0
