"""The files of an export's self-test, and its run on this computer."""

from pathlib import Path

from vd_core.errors import RunError
from vd_core.records import Array
from vd_export.export import Export
from vd_export.ports import Message
from vd_export.recording import record
from vd_export.sources import c_files, render
from vd_export.targets import Target, run_tool

RELATIVE, ABSOLUTE = 1e-9, 1e-9  # of the largest size that a field reaches, and in its unit


def _csv(messages: list[Message], table: Array) -> str:
    names = ["time", *(name for message in messages for name in message.names)]
    return "\n".join([",".join(names), *(",".join(map(repr, row)) for row in table.tolist()), ""])


def self_test_files(export: Export, guid: str = "") -> dict[str, str]:
    """With a `guid`, the test goes through the functions of an FMU."""
    recording, ports = record(export), export.ports
    first_input = ports.messages[0].start
    kinds = (f"fa{'v' * len(message.fields)}" for message in ports.messages)
    subject = render(
        "subject.h",
        **export.facts,
        steps=len(recording.inputs),
        relative=RELATIVE,
        absolute=ABSOLUTE,
        first_input=first_input,
        first_output=ports.outputs[0].start,
        port_count=ports.outputs[-1].end,
        kinds="-" * first_input + "".join(kinds),
        guid=guid,
    )
    return c_files("self_test.c", *(["fmi2.h"] if guid else [])) | {
        "subject.h": subject,
        "inputs.csv": _csv(ports.inputs, recording.inputs),
        "expected.csv": _csv(ports.outputs, recording.expected),
    }


def run_self_test(target: Target, folder: Path) -> str:
    """What it says if it passes, or that only another computer can run it."""
    if not target.native:
        return f"built but not run; run {target.self_test} on that system"
    try:
        return run_tool(folder, str(folder.absolute() / target.self_test)).partition(": ")[2]
    except RunError as error:
        raise RunError(f"the export does not behave as its blocks do in vd. {error}") from None
