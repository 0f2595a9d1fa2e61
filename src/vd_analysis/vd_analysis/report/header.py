"""The facts that a page opens with, in words."""

from typing import Any, NamedTuple

from vd_analysis.digits import exact, number
from vd_analysis.report.about import Tree
from vd_core.errors import listed
from vd_core.version import version

MOST_KEYS, MOST_TUNED = 6, 16
NOT_RECORDED = "Not recorded"
MODES = {
    "direct": ("Direct simulation", "All nodes in one loop, without ROS."),
    "lockstep": ("ROS, in lockstep", "A simulation, with its nodes on ROS."),
    "realtime": ("ROS, in real time", "On the wall clock."),
    "car": ("Real car", "Recorded by vd car."),
    "replay": ("Replay of a log", "A simulation, driven by the log's steering and speed."),
    "log": ("A log", "Read from a recording."),
}


class Entry(NamedTuple):
    text: str
    details: tuple[str, ...] = ()


Header = dict[str, list[Entry]]


def setting_text(value: Any) -> str:
    text = exact(float(f"{value:.6g}")) if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else f"{text[:59]}…"


def _assignments(changes: Tree, most: int) -> str:
    return listed([f"{key} = {setting_text(value)}" for key, value in changes.items()], most)


def _keys(lead: str, changes: Tree) -> list[str]:
    return [f"{lead}: {_assignments(changes, MOST_KEYS)}."] * bool(changes)


def car_entry(car: Tree | None) -> Entry:
    if not car:
        return Entry("Not known")
    drive = f"{car['driven_wheels']}-wheel drive" if car["driven_wheels"] else "no driven wheels"
    details = [
        car["description"],
        f"{number(car['mass'])} kg, wheelbase {number(car['wheelbase'])} m, {drive}.",
        *_keys(f"Changed from {car['name']}", car["changed"]),
        *_keys("The simulated car differs from its description", car["simulated_differs"]),
    ]
    name = (car["name"] or "The scenario's own") + ", changed" * bool(car["changed"])
    return Entry(name, tuple(filter(None, details)))


def controller_entries(controllers: list[Tree] | None) -> list[Entry]:
    if controllers is None:
        return [Entry("Not known")]
    entries = [Entry(c["name"], (c["mode"][:1].upper() + c["mode"][1:],)) for c in controllers]
    return entries or [Entry("None", ("No controller is active.",))]


def _changed(changes: Tree) -> Entry:
    return Entry("Changed from its description", (_assignments(changes, MOST_TUNED),))


def _tuning(changes: Tree) -> Entry:
    return Entry("Set by the scenario or by you", (_assignments(changes, MOST_TUNED),))


def _states(about: Tree) -> Entry:
    if about["states"] == "estimated":
        late = about["sensor_delay"]
        source = "the car's own sensors" if late is None else "simulated sensors"
        delay = f", {number(1000 * late)} ms late" if late else ""
        return Entry("Estimated", (f"From {source}{delay}.",))
    if about["states"] == "true":
        return Entry("True states", ("Read straight from the simulation.",))
    return Entry("Measured" if about["states"] else "Not known")


def version_entry(made_with: str | None) -> Entry:
    page = () if made_with == version() else (f"This page is by vd {version()}.",)
    return Entry(f"vd {made_with}" if made_with else NOT_RECORDED, page)


def header_of(about: Tree) -> Header:
    mode, *details = MODES.get(about["mode"], (NOT_RECORDED,))
    details += [f"Not started by vd: {', '.join(about['external'])}."] * bool(about["external"])
    return {
        **({"Test": [_changed(about["changed"])]} if about.get("changed") else {}),
        "Car": [car_entry(about["vehicle"])],
        "Active controllers": controller_entries(about["controllers"]),
        **({"Settings": [_tuning(about["tuning"])]} if about.get("tuning") else {}),
        "States": [_states(about)],
        "Mode": [Entry(mode, tuple(details))],
        "Version": [version_entry(about["version"])],
    }


def shared_and_differing(headers: list[Header]) -> tuple[Header, dict[str, list[list[Entry]]]]:
    """What several runs have in common, and for the rest, each run's entries."""
    labels = dict.fromkeys(label for h in sorted(headers, key=len, reverse=True) for label in h)
    columns = {label: [header.get(label, []) for header in headers] for label in labels}
    shared = {label: row[0] for label, row in columns.items() if row.count(row[0]) == len(row)}
    return shared, {label: row for label, row in columns.items() if label not in shared}


def compared_with(name: str, about: Tree, verdict: str) -> str:
    """Says what the ghost is, since a passive variant may leave some controllers on."""
    active = [f"{each['name']} ({each['mode']})" for each in about["controllers"] or ()]
    how = f"with these active: {'; '.join(active)}" if active else "with no controller active"
    return f"The grey car, {name}, is the same scenario {how}. Its verdict is {verdict}."
