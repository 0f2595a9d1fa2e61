"""What is done to every log once its channels have the suite's names."""

import numpy as np

from vd_analysis.logs.checks import check
from vd_analysis.logs.checks.survey import SIGNALS
from vd_analysis.logs.derived import derive_missing, derive_path, derive_speed, drop_dead_twist
from vd_analysis.logs.map_file import CHASSIS, FRONT_WHEELS, ROAD_WHEEL_ANGLE, SignalMap, Source
from vd_analysis.logs.mounting import apply_mountings, take_out_gravity
from vd_analysis.logs.reading import Origin, Reading
from vd_analysis.run import Run

HARDEST_PUSH = 60.0  # m/s^2
_PLANTS = ("chassis", "wheel_slip", "steering_rig")


def own_origins(run: Run) -> dict[str, Origin]:
    """The suite's own topics are checked too, unless they come from its own simulation."""
    nodes = run.settings.get("nodes") or {}
    if any(
        isinstance(nodes.get(name), dict) and not nodes[name].get("external") for name in _PLANTS
    ):
        return {}
    return {
        name: Origin(name, Source(source=name), run.signals.unit(name))
        for name in SIGNALS.values()
        if name in run.signals and run.signals.unit(name)
    }


def _note_sources(reading: Reading, mapping: SignalMap) -> None:
    """The reader should be able to see what has been taken for granted."""
    origins = {
        name: o for name, o in reading.origins.items() if name not in ("time", *mapping.signals)
    }
    labels = [] if reading.run.topics else [reading.label(name) for name in origins]
    for words, names in (
        ("Recognised by name", [label for label in labels if "(" in label]),
        (
            "Taken to be in SI units",
            [o.entry.source for o in origins.values() if o.unit_is == "presumed"],
        ),
    ):
        if names:
            reading.run.notes.append(f"{words}: {', '.join(names):.500}.")


def _note_holes(reading: Reading) -> None:
    names = (CHASSIS + "vx", *reading.origins)
    if not (name := next((name for name in names if name in reading.run.signals), "")):
        return
    holes = np.concatenate([piece.holes() for piece in reading.run.signals.pieces(name)])
    if len(holes := holes[~np.isin(holes[:, 1], reading.run.restarts)]):
        lengths = holes[:, 1] - holes[:, 0]
        start, end = holes[lengths.argmax()]
        count = "is a hole" if len(holes) == 1 else f"are {len(holes)} holes"
        reading.run.notes.append(
            f"There {count} of {lengths.sum():.3g} s in {name.rpartition('.')[2]}"
            f"{', the longest' * (len(holes) > 1)} from {start:.2f} to {end:.2f} s. Nothing in "
            "such a gap is counted, not even its distance."
        )


def _note_leaps(reading: Reading) -> None:
    ax = reading.get(CHASSIS + "ax") if CHASSIS + "ax" in reading.run.derived else None
    if ax and ax.peak > HARDEST_PUSH:
        reading.run.notes.append(
            f"The speed leaps at {ax.time[np.abs(ax.value).argmax()]:.2f} s as no car's can, so "
            f"the ax of {ax.peak:.3g} m/s² that is derived from it is not the car's."
        )


def finish(reading: Reading, mapping: SignalMap) -> None:
    run = reading.run
    derive_path(reading)
    if reading.origins:
        drop_dead_twist(reading)
    apply_mountings(reading, mapping)
    if reading.origins:
        with np.errstate(all="ignore"):
            check(reading, mapping)
        _note_sources(reading, mapping)
        take_out_gravity(reading)
        derive_speed(run)
        _note_holes(reading)
    if angle := reading.get(ROAD_WHEEL_ANGLE):
        for name in FRONT_WHEELS:
            run.signals.put(name, "rad", angle)
        run.signals.remove(ROAD_WHEEL_ANGLE)
    run.notes += reading.lost
    derive_missing(run)
    _note_leaps(reading)
