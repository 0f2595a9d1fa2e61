"""From what is given to a checked vehicle file."""

from collections.abc import Mapping
from pathlib import Path

from vd_core.car.plausibility import checked_vehicle, vehicle_notes
from vd_core.errors import InputError
from vd_core.files.output import check_new, write_whole
from vd_core.files.yaml_file import parse_yaml
from vd_studies.new_vehicle.body import add_body
from vd_studies.new_vehicle.chassis import add_chassis
from vd_studies.new_vehicle.draft import Draft, reading
from vd_studies.new_vehicle.driveline import add_driveline
from vd_studies.new_vehicle.notation import Layout, read_layout, read_split

FRONT_HEAVY = 0.55  # a share of the weight from which a car is taken as front-driven


def _layout(draft: Draft) -> tuple[Layout, str]:
    if "layout" in draft.given:
        with reading("layout"):
            return read_layout(draft.given["layout"]), draft.origin("layout")
    if "weight_split" not in draft.given:
        return read_layout("fwd"), "estimate: front drive is the commonest"
    with reading("weight_split"):
        name = "fwd" if read_split(draft.given["weight_split"]) >= FRONT_HEAVY else "rwd"
    return read_layout(name), f"estimate: {name} is usual for this weight split"


def new_vehicle(given: Mapping[str, str], out: Path) -> list[str]:
    """Write the file, from texts under the names of the command's options.

    Gives what the user should know: how bare numbers were read, and what is unusual.
    """
    check_new(out)
    draft = Draft(given)
    layout, origin = _layout(draft)
    body = add_body(draft, layout)
    if body.is_racer and not given.keys() & {"layout", "weight_split"}:
        draft, layout = Draft(given), read_layout("mr")
        body, origin = add_body(draft, layout), "estimate: a mid engine is usual in so low a car"
    add_chassis(draft, body)
    add_driveline(draft, body, layout, origin)
    if body.is_racer and not given.keys() & {"height", "cg_height"}:
        draft.readings.append(
            "So light a vehicle is taken for a racing car: low, stiff, and on racing tyres. If it "
            "is not one, give --height."
        )
    if "weight_split" not in given:
        draft.readings.append(
            f"{body.shares['front']:.0%} of the weight is taken to be on the front axle. Handling "
            "depends much on that, so give --weight-split if you know it."
        )
    if "layout" not in given:
        draft.readings.append(
            f"The {layout.driven[0]} wheels are taken to be driven; if not, give --layout."
        )
    usual = f"A vehicle of {body.mass:g} kg, estimated from its data sheet."
    text = draft.text(given.get("name", usual).encode(errors="replace").decode())
    try:
        car = checked_vehicle(parse_yaml(text, "these numbers fit no vehicle"))
    except InputError as error:
        raise InputError(str(error).splitlines()[0]) from None
    write_whole({out: text}, new=True)
    return [*draft.readings, *vehicle_notes(car)]
