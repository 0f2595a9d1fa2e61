"""The motors of a new vehicle, and the drag that they work against."""

from vd_core.numerics import GRAVITY
from vd_studies.new_vehicle.body import Body, by_mass
from vd_studies.new_vehicle.draft import Draft, Fact, estimate
from vd_studies.new_vehicle.notation import Layout

AIR_DENSITY = 1.225
AT_THE_WHEELS = 0.9  # of the power that a maker states


def _add_drag(draft: Draft, body: Body) -> float:
    """Gives the force over the speed squared."""
    usual = estimate(by_mass(body.mass, {1800: 0.31, 3000: 0.38, 7500: 0.6}), "usual for this mass")
    if body.is_racer:
        usual = estimate(0.9, "open wheels")
    drag = draft.put("aero.drag_coefficient", draft.fact("drag_coefficient", "1", "1", usual, 5))
    draft.guess("aero.side_force_slope", 2.0, "usual")
    draft.guess("aero.side_force_position", 0.17 * body.wheelbase, "0.17 x wheelbase")
    return AIR_DENSITY * drag * body.area / 2


def _power(draft: Draft, body: Body) -> Fact:
    each = by_mass(body.mass, {2200: 80, 3500: 35, 7500: 20, 40_000: 9})
    return draft.fact("power", "W", "kW W", estimate(each * body.mass, f"{each:.0f} W/kg"), 20)


def add_driveline(draft: Draft, body: Body, layout: Layout, origin: str) -> None:
    """`origin` is that of the layout."""
    drag, stated = _add_drag(draft, body), _power(draft, body)
    power = AT_THE_WHEELS * stated.value
    fastest = (power / drag) ** (1 / 3)
    # Many are governed well below that, so a bare 110 is in km/h even where 60 m/s is possible.
    limit = draft.fact("top_speed", "m/s", "km/h m/s", estimate(0.6 * fastest, ""), 4)
    top = min(fastest, limit.value) if "top_speed" in draft.given else fastest
    force = min(power / (0.2 * top), 1.2 * body.mass * GRAVITY)
    count = max(len(layout.driven), 1) * (1 + layout.each_wheel)
    if layout.electric:
        draft.guess("regeneration", 2.0, "usual")
    for end in layout.driven or ("",):
        part, radius = f"{end}." * bool(end), body.radii[end or "rear"]
        key, torque = f"{part}motor", force * radius / count
        if not layout.each_wheel:
            draft.word(f"{part}differential", "open", "estimate: usual")
        draft.word(f"{key}.kind", "electric" if layout.electric else "engine", origin)
        rule = f"{AT_THE_WHEELS:.0%} of it reaches the wheels" + f", from {count} motors" * (
            count > 1
        )
        draft.put(f"{key}.power", Fact(power / count, f"{stated.origin}; {rule}"))
        draft.guess(f"{key}.high", torque, "full power from 1/5 of the top speed; at most 1.2 g")
        if layout.electric:
            draft.guess(f"{key}.low", -0.6 * torque, "regeneration; 0.6 of high")
        else:
            draft.guess(f"{key}.low", -0.08 * torque, "the engine's drag; 0.08 of high")
            draft.guess(f"{key}.reverse", torque, "as in first gear")
        draft.guess(f"{key}.lag", 0.01 if layout.electric else 0.12, "usual for its kind")
        draft.guess(f"{key}.efficiency", 0.88 if layout.electric else 0.26, "usual for its kind")
        if "top_speed" in draft.given:
            draft.put(f"{key}.top_speed", limit)
    if not layout.driven:
        draft.guess("front_drive_share", 0.4, "usual")
