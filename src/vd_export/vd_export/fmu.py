"""An export as a co-simulation FMU: one zip file with a description and each target's binary."""

import re
import shutil
import uuid
import zipfile
from collections.abc import Sequence
from pathlib import Path

from vd_core.files.output import scratch_folder
from vd_export.binaries import Toolchain, chain_sources, write_files
from vd_export.export import Export
from vd_export.model_description import connection, model_description, variable_name, zeros_count
from vd_export.self_test import run_self_test, self_test_files
from vd_export.sources import render
from vd_export.targets import Target

_LINUX = "linux64"  # FMI 2.0 has this one name for every 64-bit Linux


def _guid(export: Export) -> str:
    """The same for the same export, and another if a variable, a parameter or a step differs."""
    parts = [model_description(export, ""), export.settings, *export.steps.values()]
    return f"{{{uuid.uuid5(uuid.NAMESPACE_OID, ''.join(parts))}}}"


def _sources(export: Export, guid: str) -> dict[str, str]:
    ports, nodes = export.ports, export.chain.nodes
    names = {
        port: variable_name(message, column)
        for message in ports.messages
        for port, column in message.fields.items()
    }
    own = {
        "guid": guid,
        "has_plant": any(node.early for node in nodes),
        "connections": [connection(export, message) for message in ports.inputs],
        "zeros_count": [zeros_count(export, message) for message in ports.inputs],
        "port_names": [names.get(port, "") for port in range(ports.outputs[-1].end)],
        "subject_names": [*(each.member for each in ports.inputs), *(node.name for node in nodes)],
    }
    return chain_sources(export, own)


def _build(export: Export, sources: dict[str, str], tools: Toolchain, tree: Path) -> None:
    target = tools.target
    shared = export.name + target.shared_suffix
    functions = re.findall(r"^(?:\w[\w *]*[ *]|[A-Z_]+\()(fmi2\w+)[(,)]", sources["fmu.c"], re.M)
    tools.shared(shared, tools.objects(export, sources), functions)
    tools.self_test(tree / "resources" / "self_test" / "self_test.c", shared)
    tools.deliver([shared, target.self_test], tree / "binaries" / target.fmu_folder)


def _zip(tree: Path, path: Path) -> None:
    """With no dates, so that the same export is the same file."""
    with zipfile.ZipFile(path, "w") as archive:
        for file in sorted(filter(Path.is_file, tree.rglob("*"))):
            entry = zipfile.ZipInfo(file.relative_to(tree).as_posix())
            entry.external_attr = (0o100755 if "binaries/" in entry.filename else 0o100644) << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)


def write_fmu(export: Export, targets: Sequence[Target], path: Path) -> dict[str, str]:
    """Returns the outcome of each target's self-test."""
    guid = _guid(export)
    sources, readme = _sources(export, guid), render("README.md", **export.facts, guid=guid)
    with scratch_folder() as tree:
        write_files(tree, {"modelDescription.xml": model_description(export, guid)})
        write_files(tree / "documentation", {"README.md": readme, "scenario.yaml": export.settings})
        write_files(tree / "resources" / "self_test", self_test_files(export, guid))
        for target in targets:
            with scratch_folder() as scratch:
                _build(export, sources, Toolchain(target, scratch), tree)
        folders = {target: tree / "binaries" / target.fmu_folder for target in targets}
        for target, folder in folders.items():
            if not target.windows and not folder.with_name(_LINUX).exists():
                shutil.copytree(folder, folder.with_name(_LINUX))
        said = {target.name: run_self_test(target, folder) for target, folder in folders.items()}
        _zip(tree, path)
    return said
