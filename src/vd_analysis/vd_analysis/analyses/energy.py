"""Where the car's energy went."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vd_analysis.analyses.contract import Analysis, level_on, metric
from vd_analysis.analyses.summary import Summary
from vd_analysis.figures import Figure, time_figure, time_line
from vd_analysis.run import Run

KWH = 3.6e6  # J
PARTS = ("used", "recovered", "brakes", "driveline", "auxiliary", "rolling", "slip", "air", "climb")


def _total(run: Run, part: str) -> float:
    """In kWh, between the first message and the last."""
    first, last = run.signals.ends(f"state/energy.{part}").value
    return float(last - first) / KWH


class Energy(Analysis):
    @metric("kWh", "Energy used", whole=True)
    def energy_used_kwh(self, run: Run) -> float:
        """Energy drawn from the battery or the fuel."""
        return _total(run, "used")

    @metric("kWh", "Energy recovered", whole=True)
    def energy_recovered_kwh(self, run: Run) -> float:
        """Energy that the motors returned to the battery."""
        return _total(run, "recovered")

    @metric("kWh", "Energy lost in the brakes", whole=True)
    def energy_brakes_kwh(self, run: Run) -> float:
        """Energy burnt in the friction brakes."""
        return _total(run, "brakes")

    @metric("kWh/100 km", "Consumption", whole=True)
    def consumption_kwh_100km(self, run: Run) -> float:
        """Energy used less that recovered, over the distance."""
        distance = Summary().distance(run)
        return (
            1e5 * (_total(run, "used") - _total(run, "recovered")) / distance
            if distance > 1
            else np.nan
        )

    @metric("kW", "Peak power", level_on("Power"))
    def power_peak_kw(self, run: Run) -> float:
        """Greatest power drawn from the battery or the fuel."""
        return run.signals.bounds("state/energy.power")[1] / 1e3

    def figures(self, run: Run) -> Iterator[Figure]:
        lines = [
            time_line(part, run.signals.pieces(f"state/energy.{part}"), 1e3 / KWH) for part in PARTS
        ]
        if lines := [line for line in lines if line.y.any()]:
            yield Figure("Energy", "Wh", lines)
        power = time_figure("Power", "kW", run.signals.pieces("state/energy.power"), 1e-3)
        yield replace(power, only_with_limit=True)
