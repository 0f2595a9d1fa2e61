"""A tyre on a test bench: mounted on the left, upright and rolling forwards."""

from math import radians, tan
from pathlib import Path

import numpy as np

from vd_analysis.figures import Figure, Line
from vd_analysis.report.comparison import grouped_rows
from vd_analysis.report.header import Entry, version_entry
from vd_analysis.report.page import write_page
from vd_analysis.verdict import Metric, Result
from vd_core.car.brush_tyre import brush_forces
from vd_core.car.tyre_properties import rolling_radius, rolling_torque
from vd_core.records import Array
from vd_core.vehicle import Tyre
from vd_core.version import version
from vd_plant.tyres import magic_formula
from vd_plant.tyres.magic_formula import Curve, Working

SPEED = 20.0  # m/s
RATIOS, ANGLES = np.linspace(-1, 1, 801), np.linspace(-25, 25, 801)  # the angles in degrees


def bench(
    tyre: Tyre, load: float, ratio: float, angle: float, lean: float = 0.0, side: float = 1.0
) -> tuple[float, float, float]:
    """Forward force, leftward force and aligning torque. `ratio` is slip over the hub's speed."""
    if tyre.tir is None:
        faster = max(1.0, 1 + ratio)
        return brush_forces(
            tyre, load, 1.0, ratio / faster, (tan(angle) + tyre.camber_ratio * lean) / faster
        )
    working = Working(long=Curve(), side=Curve())
    forces = magic_formula.forces(
        tyre.tir, working, side, load, tyre.grip, ratio, tan(angle), lean, SPEED
    )
    return (*forces, magic_formula.aligning_torque(tyre.tir, working, tyre.grip, SPEED))


def _driving(tyre: Tyre, load: float, degrees: float = 0.0) -> Array:
    return np.array([bench(tyre, load, ratio, radians(degrees)) for ratio in RATIOS]).T


def _cornering(tyre: Tyre, load: float) -> Array:
    return np.array([bench(tyre, load, 0.0, radians(angle)) for angle in ANGLES]).T


def key_figures(tyre: Tyre) -> dict[str, Metric]:
    load = tyre.nominal_load
    fx, fy = _driving(tyre, load)[0], _cornering(tyre, load)[1]
    forwards = float(np.gradient(fx, RATIOS).max())
    sideways = float(np.gradient(fy, np.radians(ANGLES)).max())
    peak_x, peak_y = (float(np.ptp(force)) / (2 * load) for force in (fx, fy))
    figures = {
        "nominal_load": Metric(load, "N", "At which the figures below hold.", "Nominal load"),
        "slip_stiffness": Metric(
            forwards, "N", "Steepest slope of forward force.", "Slip stiffness"
        ),
        "cornering_stiffness": Metric(sideways, "N/rad", "Of side force.", "Cornering stiffness"),
        "friction_x": Metric(peak_x, "", "Peak over load, both ways.", "Friction lengthways"),
        "friction_y": Metric(peak_y, "", "Peak over load, both ways.", "Friction sideways"),
        "friction_locked": Metric(
            abs(float(fx[0])) / load, "", "Of a locked wheel.", "Sliding friction"
        ),
    }
    if tyre.tir:
        radius = rolling_radius(tyre.tir, load, 0.0)
        figures["rolling_radius"] = Metric(radius, "m", "At rest.", "Rolling radius")
        if resistance := rolling_torque(tyre.tir, load, 0.0, SPEED, 0.0) / (radius * load):
            figures["rolling_resistance"] = Metric(
                resistance, "", f"Over load, at {SPEED:g} m/s.", "Rolling resistance"
            )
    return figures


def curves(tyre: Tyre) -> list[Figure]:
    loads = {
        f"{share * tyre.nominal_load:.0f} N": share * tyre.nominal_load for share in (0.5, 1, 1.5)
    }
    cornering = {name: _cornering(tyre, load) for name, load in loads.items()}
    combined = [
        Line(f"{angle} deg", *_driving(tyre, tyre.nominal_load, angle)[:2]) for angle in (2, 5, 10)
    ]
    return [
        Figure(
            "Forward force",
            "N",
            [Line(n, RATIOS, _driving(tyre, w)[0]) for n, w in loads.items()],
            "slip ratio",
        ),
        Figure(
            "Side force",
            "N",
            [Line(n, ANGLES, c[1]) for n, c in cornering.items()],
            "slip angle (deg)",
        ),
        Figure(
            "Aligning torque",
            "N m",
            [Line(n, ANGLES, c[2]) for n, c in cornering.items()],
            "slip angle (deg)",
        ),
        Figure("Combined slip", "side force (N)", combined, "forward force (N)", equal_axes=True),
    ]


def write_tyre_page(tyre: Tyre, result: Result, source: str, folder: Path) -> None:
    """`result` holds its key figures, and `source` says where the tyre is from."""
    model = "Magic Formula" if tyre.tir else "Brush model"
    write_page(
        folder,
        "tyre.html",
        result.as_json() | {"about": {"tyre": source, "model": model, "version": version()}},
        curves(tyre),
        header={
            "Tyre": [Entry(source)],
            "Model": [Entry(model)],
            "Version": [version_entry(version())],
        },
        name=result.run.name,
        notes=result.run.notes,
        names=[result.run.name],
        rows=grouped_rows([result]),
    )
