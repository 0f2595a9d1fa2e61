"""A CSV log as the suite's signals."""

from pathlib import Path

import numpy as np

from vd_analysis.logs.mapping import SignalMap, Source, suite_columns
from vd_analysis.run import Run
from vd_analysis.signals import Signal, Signals
from vd_core.errors import InputError, suggest
from vd_core.files.table import Heading, Table
from vd_core.files.units import plain_name
from vd_core.ros.messages import Column

# Names under which a column is recognised. The first is the suite's own, and so is in SI unless
# its header says otherwise. Under any other name the header must give a unit.
ALIASES = {
    "state/chassis.vx": ("vx", "speed", "v", "velocity", "vehicle speed", "ground speed"),
    "state/chassis.vy": ("vy", "lateral speed", "lateral velocity"),
    "state/chassis.yaw_rate": ("yaw_rate", "yaw velocity", "gyro z"),
    "state/chassis.side_slip": ("side_slip", "beta", "side slip angle"),
    "state/chassis.ax": ("ax", "longitudinal acceleration", "long acc", "acc x", "accel x"),
    "state/chassis.ay": ("ay", "lateral acceleration", "lat acc", "acc y", "accel y"),
    "state/chassis.az": ("az", "vertical acceleration"),
    "state/chassis.roll": ("roll", "roll angle"),
    "state/chassis.pitch": ("pitch", "pitch angle"),
    "state/steering.hand_angle": ("hand_angle", "hand wheel", "steering wheel angle", "swa"),
    "state/steering.hand_torque": ("hand_torque", "steering torque"),
    "state/wheels.steer_angle[0]": ("road_wheel_angle",),
    "state/wheels.steer_angle[1]": ("road_wheel_angle",),
    "odom.pose.pose.position.x": ("x",),
    "odom.pose.pose.position.y": ("y",),
}


def _named(table: Table, entry: Source) -> Heading:
    exact = [heading for heading in table.headings if heading.text == entry.source]
    if not (heading := exact[0] if len(exact) == 1 else table.find([entry.source])):
        hint = suggest(entry.source, [heading.text for heading in table.headings])
        raise table.error(
            f"the map names '{entry.source}', but no column is called so; {hint:.300}"
        )
    return heading


def _columns(
    table: Table, mapping: SignalMap, known: dict[str, Column]
) -> dict[str, tuple[Heading, Source]]:
    """For each signal its column, and how to convert that."""
    found = {name: (_named(table, entry), entry) for name, entry in mapping.signals.items()}
    taken, by_name = (
        {heading for heading, _ in found.values()},
        {h.name.lower(): h for h in table.headings},
    )
    for name, column in known.items():
        aliases = ALIASES.get(name, ())
        heading = (
            None
            if name in found
            else by_name.get(name) or (table.find(aliases) if aliases else None)
        )
        if heading and heading not in taken:
            own = plain_name(heading.name) in map(plain_name, (name, *aliases[:1]))
            found[name] = (
                heading,
                Source(source=heading.text, unit=column.unit if own and not heading.unit else ""),
            )
    return found


def read_log(path: Path, mapping: SignalMap) -> Run:
    table, known, run = Table(path), suite_columns(), Run(path.stem, Signals())
    columns = _columns(table, mapping, known)
    factors = [
        table.factor(h, known[name].unit, entry.unit, ", or in a map")
        for name, (h, entry) in columns.items()
    ]
    clock = _named(table, mapping.time) if mapping.time else table.time_heading()
    used = [heading for heading, _ in columns.values()]
    lines, time, rows = table.timed(clock, used, mapping.time.unit if mapping.time else "")
    time = mapping.time.convert(time, 1.0) if mapping.time else time
    time = time - time[0] * (time[0] > 1e8)  # a date, not the time into a test
    for index, (name, (heading, entry)) in enumerate(columns.items()):
        column, values = known[name], entry.convert(rows[:, index], factors[index])
        if len(wild := np.flatnonzero((values < column.low) | (values > column.high))):
            raise InputError(
                f"{path}:{lines[wild[0]]:.0f}: {heading.text} comes to {values[wild[0]]:.4g} "
                f"{column.unit}, outside {column.low:g} to {column.high:g}; check its unit"
            )
        run.signals.put(name, column.unit, Signal(time, values))
    assumed = dict.fromkeys(
        h.text for name, (h, _) in columns.items() if not h.unit and name not in mapping.signals
    )
    unused = [heading.text for heading in table.headings if heading not in (clock, *used)]
    for words, names in (
        ("Taken to be in SI units", assumed),
        ("Not used, unless a map names them", unused),
    ):
        if names:
            run.notes.append(f"{words}: {', '.join(names):.500}.")
    return run
