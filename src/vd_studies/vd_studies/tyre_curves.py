"""A tyre on a test bench: mounted on the left, upright and rolling forwards."""

from math import radians, tan

import numpy as np

from vd_analysis.figures import Figure, Line
from vd_analysis.verdict import Metric
from vd_core.car.brush_tyre import brush_forces
from vd_core.car.tyre_properties import rolling_radius, rolling_torque
from vd_core.records import Array
from vd_core.vehicle import Tyre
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
    figures = {
        "nominal_load": Metric(load, "N", "At which the figures below hold."),
        "slip_stiffness": Metric(
            float(np.gradient(fx, RATIOS).max()), "N", "Steepest slope of forward force."
        ),
        "cornering_stiffness": Metric(
            float(np.gradient(fy, np.radians(ANGLES)).max()), "N/rad", "Of side force."
        ),
        "friction_x": Metric(float(np.ptp(fx)) / (2 * load), "", "Peak over load, both ways."),
        "friction_y": Metric(float(np.ptp(fy)) / (2 * load), "", "Peak over load, both ways."),
        "friction_locked": Metric(abs(float(fx[0])) / load, "", "Of a locked wheel."),
    }
    if tyre.tir:
        radius = rolling_radius(tyre.tir, load, 0.0)
        figures["rolling_radius"] = Metric(radius, "m", "At rest.")
        if resistance := rolling_torque(tyre.tir, load, 0.0, SPEED, 0.0) / (radius * load):
            figures["rolling_resistance"] = Metric(resistance, "", f"Over load, at {SPEED:g} m/s.")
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
