"""What a fit leaves: lines for the terminal, a vehicle file and a report."""

import os
from dataclasses import asdict
from itertools import groupby
from math import floor, log10
from pathlib import Path

from vd_analysis.digits import exact, number
from vd_analysis.figures import FIELD_LABELS
from vd_analysis.report.about import vehicle_facts
from vd_analysis.report.header import car_entry, version_entry
from vd_analysis.report.page import write_page
from vd_analysis.run import FILE_KEY
from vd_core.errors import InputError
from vd_core.files.documents import VEHICLES
from vd_core.files.output import check_new, whole_file
from vd_core.files.yaml_file import dump_yaml
from vd_core.version import version
from vd_runner.run_folder import check_unused, result_folder
from vd_studies.fit.identification import Value
from vd_studies.fit.study import Findings

CAVEAT = "Each +/- takes the vehicle's other keys as true; if they are guesses, allow much more."
MOST_REPORTS = 1000  # beside one vehicle file


def _figures(value: Value) -> tuple[str, str, str]:
    """Before, after and the uncertainty. The last two end at the uncertainty's second digit."""
    before, after = (exact(float(f"{each:.4g}")) for each in (value.before, value.after))
    if not value.uncertainty:
        return before, after, "0"
    place = 1 - floor(log10(value.uncertainty))
    rounded = (round(each, place) + 0.0 for each in (value.after, value.uncertainty))
    after, uncertainty = (f"{each:.{max(place, 0)}f}" for each in rounded)
    return before, after, uncertainty


def _described(value: Value) -> str:
    before, after, uncertainty = _figures(value)
    if value.left_alone:
        return f"{value.key}: left at {after}, since {value.left_alone}"
    return (
        f"{value.key}: {before} -> {after} +/- {uncertainty} {value.unit}".rstrip()
        + " (at the end of its range)" * value.at_bound
    )


def summary(findings: Findings) -> list[str]:
    lines = [findings.method, *(f"  {_described(value)}" for value in findings.values)]
    lines += [CAVEAT] * any(value.uncertainty for value in findings.values)
    for part, scores in groupby(findings.scores, lambda score: score.part):
        changes = (f"{s.field} {number(s.before)} -> {number(s.after)} {s.unit}" for s in scores)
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
    car = vehicle_facts({"vehicle": findings.car.model_dump(), FILE_KEY: vehicle.name})
    data = {
        "vehicle": str(vehicle),
        "method": findings.method,
        "notes": findings.notes,
        "values": [asdict(value) for value in findings.values],
        "rms": [asdict(score) for score in findings.scores],
        "about": {"vehicle": car, "version": version()},
    }
    write_page(
        folder,
        "fit.html",
        data,
        findings.figures,
        header={"Car": [car_entry(car)], "Version": [version_entry(version())]},
        name=vehicle.name,
        findings=findings,
        fields=FIELD_LABELS,
        values=[(value, _figures(value)) for value in findings.values],
    )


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
