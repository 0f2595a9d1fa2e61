"""What a fit leaves: lines for the terminal, a vehicle file and a report."""

import os
from dataclasses import asdict
from itertools import groupby
from math import floor, log10
from pathlib import Path

from vd_analysis.report.page import write_page
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_core.files.output import check_new, whole_file
from vd_core.files.yaml_file import dump_yaml
from vd_runner.run_folder import check_unused, result_folder
from vd_studies.fit.identification import Value
from vd_studies.fit.study import Findings

CAVEAT = "Each +/- takes the vehicle's other keys as true; if they are guesses, allow much more."
MOST_REPORTS = 1000  # beside one vehicle file


def _described(value: Value) -> str:
    if value.left_alone:
        return f"{value.key}: left at {value.after:g}, since {value.left_alone}"
    digits = 1 - floor(log10(value.uncertainty)) if value.uncertainty else 9
    change = f"{value.before:g} -> {round(value.after, digits):g} +/- {value.uncertainty:g}"
    return (
        f"{value.key}: {change} {value.unit}".rstrip()
        + " (at the end of its range)" * value.at_bound
    )


def summary(findings: Findings) -> list[str]:
    lines = [findings.method, *(f"  {_described(value)}" for value in findings.values)]
    lines += [CAVEAT] * any(value.uncertainty for value in findings.values)
    for part, scores in groupby(findings.scores, lambda score: score.part):
        changes = (f"{s.field} {s.before:.3f} -> {s.after:.3f} {s.unit}" for s in scores)
        lines.append(f"RMS error, {part}: {', '.join(changes)}")
    return lines


def _comment(text: str) -> str:
    """A log's name may hold a line break, or a character that YAML refuses."""
    return f"# {''.join(c if c.isprintable() else repr(c)[1:-1] for c in text)}\n"


def write_vehicle(findings: Findings, path: Path) -> None:
    head = "".join(map(_comment, [*summary(findings), *findings.notes]))
    keys = dump_yaml({"format": VEHICLES.newest, **findings.car.model_dump()})
    with path.open("x", encoding="utf-8") as file:
        file.write(head + keys)


def write_report(findings: Findings, vehicle: Path, folder: Path) -> None:
    data = {
        "vehicle": str(vehicle),
        "method": findings.method,
        "notes": findings.notes,
        "values": [asdict(value) for value in findings.values],
        "rms": [asdict(score) for score in findings.scores],
    }
    write_page(folder, "fit.html", data, findings.figures, name=vehicle.name, findings=findings)


def _report_place(vehicle: Path) -> Path:
    suffixes = ("", *(f"-{number}" for number in range(2, MOST_REPORTS)))
    places = (vehicle.with_name(f"{vehicle.stem}-report{suffix}") for suffix in suffixes)
    if not (place := next((each for each in places if not os.path.lexists(each)), None)):
        raise InputError(f"{vehicle}: it has too many reports beside it; choose another name")
    return place


def check_places(vehicle: Path) -> None:
    """Refuse, before the fit, a vehicle file or a report that could not be written."""
    check_new(vehicle)
    check_unused(_report_place(vehicle))


def save(findings: Findings, vehicle: Path) -> Path:
    """Write the vehicle file, and the report in a new folder beside it. Gives that folder."""
    with (
        result_folder(_report_place(vehicle), "") as folder,
        whole_file(vehicle, new=True) as draft,
    ):
        write_vehicle(findings, draft)
        write_report(findings, vehicle, folder)
    return folder
