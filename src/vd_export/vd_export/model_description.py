"""The modelDescription.xml of an FMU, as FMI 2.0 defines it."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from vd_core.ros.guard import is_command, is_request
from vd_core.ros.messages import Column
from vd_core.version import version
from vd_export.c_text import one_line
from vd_export.export import Export
from vd_export.header import STATUSES, meaning_of
from vd_export.ports import Message
from vd_export.units import exponents_of, unit_of

AUTOMATIC, ON = -1, 1
_ABILITIES = (
    "canHandleVariableCommunicationStepSize",
    "canGetAndSetFMUstate",
    "canSerializeFMUstate",
)


def variable_name(message: Message, column: Column) -> str:
    """FMI counts the elements of an array from 1."""
    field = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}]", column.name)
    return f"{message.member}.{field}"


def connection(export: Export, message: Message) -> int:
    """An optional input that a master leaves alone must not count as a measurement of zero."""
    return ON if export.chain.expects(message.topic) else AUTOMATIC


def zeros_count(export: Export, message: Message) -> bool:
    """Some masters write zeros to what is unconnected. A command may be all zeros, a state not."""
    topic = message.topic
    return is_command(topic) or is_request(topic) or export.chain.is_wired(topic)


def _variable(parent: Element, name: str, reference: int, text: str, **kinds: str) -> Element:
    described = {"description": one_line(text)} if text else {}
    own = {"name": name, "valueReference": str(reference), **described, **kinds}
    return SubElement(parent, "ScalarVariable", own)


def _add_fields(variables: Element, message: Message, causality: str) -> None:
    for port, column in message.fields.items():
        name = variable_name(message, column)
        real = SubElement(
            _variable(variables, name, port, meaning_of(column), causality=causality), "Real"
        )
        if unit := unit_of(column):
            real.set("unit", one_line(unit))
        if causality == "input":
            real.set("start", repr(float(min(max(0.0, column.low), column.high))))


def _variables(export: Export) -> Element:
    variables = Element("ModelVariables")
    for message in export.ports.inputs:
        _add_fields(variables, message, "input")
    for message in export.ports.outputs:
        _add_fields(variables, message, "output")
    bits = "; ".join(f"{bit}: {meaning}" for bit, meaning in STATUSES.values())
    status = _variable(
        variables, "status", 0, f"A sum of {bits}", causality="output", variability="discrete"
    )
    SubElement(status, "Integer")
    for reference, message in enumerate(export.ports.inputs, 1):
        need = "Needed" if export.chain.expects(message.topic) else "Optional"
        event = "set" if zeros_count(export, message) else "set to something other than zero"
        variable = _variable(
            variables,
            f"connected.{message.member}",
            reference,
            f"{need}. 1: the input counts as a new message in every period; 0: it is silent; "
            f"-1: it is silent until one of its values is {event}",
            causality="parameter",
            variability="tunable",
        )
        SubElement(variable, "Integer", start=str(connection(export, message)), min="-1", max="1")
    return variables


def _units(variables: Element) -> Element:
    definitions = Element("UnitDefinitions")
    for name in sorted({real.get("unit", "") for real in variables.iter("Real")} - {""}):
        unit = SubElement(definitions, "Unit", name=name)
        if (exponents := exponents_of(name)) is not None:
            SubElement(unit, "BaseUnit", {base: str(power) for base, power in exponents.items()})
    return definitions


def _structure(variables: Element) -> Element:
    """No output follows an input at once: it changes only in a step."""
    structure = Element("ModelStructure")
    for kind in ("Outputs", "InitialUnknowns"):
        unknowns = SubElement(structure, kind)
        for index, variable in enumerate(variables, 1):
            if variable.get("causality") == "output":
                SubElement(unknowns, "Unknown", index=str(index), dependencies="")
    return structure


def model_description(export: Export, guid: str) -> str:
    root = Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=export.name,
        guid=guid,
        description=one_line(f"{export.title}. Not certified for use in a vehicle."),
        generationTool=f"vd {version()}",
        variableNamingConvention="structured",
    )
    abilities = dict.fromkeys(_ABILITIES, "true")
    SubElement(root, "CoSimulation", {"modelIdentifier": export.name, **abilities})
    variables = _variables(export)
    if len(units := _units(variables)):
        root.append(units)
    categories = SubElement(root, "LogCategories")
    for category in ("logStatusWarning", "logStatusError"):
        SubElement(categories, "Category", name=category)
    SubElement(root, "DefaultExperiment", startTime="0", stepSize=repr(export.period))
    root.extend([variables, _structure(variables)])
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
