"""The keys of a scenario file, and the setting that an override names."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import vd_core.car.plant_vehicle as plant_vehicle
from vd_analysis.criteria import Criteria
from vd_core.engine.definition import load_block
from vd_core.errors import InputError
from vd_core.schema import Declared, Model, declared_at, setting
from vd_core.vehicle import Vehicle
from vd_runner.catalogue import BLOCKS

MAX_DURATION = 86_400
VEHICLE_KEYS = ("vehicle", plant_vehicle.KEY)


class Settings(Model):
    """The keys of a scenario file."""

    description: str = setting("", "", "One line that `vd list` and the report show.")
    duration: float | None = setting(
        None,
        "s",
        "How long the run lasts. A drive cycle gives its own length.",
        gt=0,
        le=MAX_DURATION,
    )
    least_duration: float = setting(
        0.0,
        "s",
        "With no `duration`, the run lasts this long, or as long as its cones or its cycle need.",
        ge=0,
        le=MAX_DURATION,
    )
    timeout: float = setting(
        5.0, "s", "Wall time after which a silent lockstep node counts as hung.", ge=0.1, le=86_400
    )
    realtime: bool = setting(False, "", "Run on the wall clock, as `--realtime` does.")
    vehicle: Vehicle = setting(
        ..., "", "A built-in name, a file, or keys. The default is `compact`."
    )
    vehicle_file: str = setting("", "", "The vehicle's file, for the report. It is set for you.")
    plant_vehicle: Any = setting(
        None, "", "Keys, a name or a file that change the simulated car alone."
    )
    nodes: dict[str, dict[str, Any] | None] = setting(
        ..., "", "Each node's parameters; `{}` for its defaults, `null` to leave it out."
    )
    tuning: Any = setting(
        None,
        "",
        "For the report, the parameters that are not at their defaults. It is set for you.",
    )
    changed: dict[str, str] = setting(
        {}, "", "For the report, how the test differs from its description. It is set for you."
    )
    variants: dict[str, list[str]] | None = setting(
        None, "", "Named lists of `KEY=VALUE` overrides that are worth comparing."
    )
    baseline: str | None = setting(None, "", "A variant whose metrics the report shows alongside.")
    analyses: Any = setting(None, "", "The analyses to apply, each with its options.")
    checks: Any = setting(None, "", "For each metric a `min`, a `max` or both; `null` drops one.")
    notes: list[str] = setting([], "", "Sentences that are shown with the verdict.")


# No key of a later release is among these, since a saved scenario may have a node of its name.
NO_NODES = (
    *("recorder", "viewer", "description", "duration", "timeout", "realtime", *VEHICLE_KEYS),
    *("nodes", "variants", "baseline", "analyses", "checks"),
)


class Placement(Model):
    """The keys that any node takes beside its parameters."""

    block: str = setting("", "", "Python module with the node's `BLOCK`; built-in nodes need none.")
    external: bool = setting(False, "", "Do not start it: hardware or another host stands in.")
    after: str = setting(
        "", "", "The node that this one follows; by default its usual place, or last."
    )


def setting_named(key: str, nodes: Mapping[str, Any]) -> Declared | None:
    """The setting that a key of `--set` names in a scenario with these nodes."""
    first, *rest = key.strip().removeprefix("nodes.").split(".")
    if first in VEHICLE_KEYS and rest:
        return declared_at(Settings, ["vehicle", *([] if rest == ["extends"] else rest)])
    if first == "analyses" and rest:
        return declared_at(Criteria, [first, *rest])
    if not (first in nodes and rest):
        return declared_at(Settings, [first, *rest])
    if rest[0] in Placement.model_fields:
        return declared_at(Placement, rest)
    own = nodes[first].get("block") if isinstance(nodes[first], dict) else None
    with suppress(InputError):  # a later override may put the block right
        if isinstance(module := own or BLOCKS.get(first), str):
            return declared_at(load_block(module).parameters, rest)
    return None
