"""One page for a car: the table of the standard tests, their key plots and some playbacks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from vd_analysis.figures import Figure
from vd_analysis.readings import describe
from vd_analysis.report.about import about
from vd_analysis.report.comparison import with_ghost
from vd_analysis.report.header import header_of
from vd_analysis.report.limits import figures_of
from vd_analysis.report.page import write_page
from vd_analysis.report.playback.scene import FRAMES, scene_of
from vd_analysis.run import Origin, Run
from vd_analysis.signals import Signals
from vd_analysis.verdict import Result
from vd_runner.direct import run_direct
from vd_runner.scenario import Scenario, rebuild
from vd_studies.equipment import ACTIVE_STEERING, LOST
from vd_studies.standard_rows import ALIKE, CARS, ENTRY_SPEED, Found, Row, Spun
from vd_studies.standards import Outcome

PLAYED = ("lane_change_1, dry", "lane_change_2, dry", "split_braking")
BESIDE_PLAYBACK = ("Room to the cones", "Drift", "Yaw rate", "Side slip", "Hand-wheel angle")
KEY_PLOTS = "Key plots"


class _Part(NamedTuple):
    title: str
    text: str
    scene: dict[str, Any] | None
    figures: list[Figure]


def _again(outcome: Outcome, car: str, found: Found) -> Result:
    """Each car with its own driver, but both from the controlled car's start."""
    variant, start = outcome.test.scenario.variant(car), outcome.controlled.start
    return run_direct(rebuild(variant.settings, car, [*start, *found.driver]))


def _played(outcome: Outcome) -> _Part:
    passive, controlled = map(_again, [outcome] * 2, CARS, (outcome.passive, outcome.controlled))
    figures = with_ghost(list(figures_of(controlled)), list(figures_of(passive)), "passive")
    chosen = [f for title in BESIDE_PLAYBACK for f in figures if f.title == title]
    speed = (
        " Both start at the highest speed at which the controlled car is clean. The table gives "
        "the speed at the first cones, which is lower if the car coasts to them."
        if outcome.controlled.get(ENTRY_SPEED, 0) > 0
        else ""
    )
    return _Part(
        outcome.test.title,
        f"Each car has the driver who suits it best.{speed}",
        scene_of({"controlled": controlled, "passive": passive}, True, FRAMES // len(PLAYED)),
        [replace(figure, group=outcome.test.title) for figure in chosen],
    )


def _key_figures(outcome: Outcome) -> Iterator[Figure]:
    """Its metrics' and its characteristic curves. No two tests share a time, or zoom together."""
    titles = {plot.title for row in outcome.rows() if (plot := describe(row.metric).plot)}
    for figure in with_ghost(outcome.controlled.figures, outcome.passive.figures, "passive"):
        if figure.title in titles or figure.x_label:
            title, label = f"{outcome.test.title}: {figure.title}", figure.x_label or "time (s)"
            yield replace(figure, title=title, x_label=label, group=KEY_PLOTS)


def _shown(row: Row) -> dict[str, Any]:
    sides = zip(CARS, (row.passive, row.controlled), strict=True)
    return {
        "key": row.described.label if row.metric == ENTRY_SPEED else row.metric,
        "label": row.described.label,
        "limits": row.limits,
        "winner": row.winner,
        **{car: {"text": row.reading(value), "status": row.status(value)} for car, value in sides},
    }


def _saved(row: Row) -> dict[str, Any]:
    sides = {
        car: {
            "value": row.check(value).value,
            "spins": isinstance(value, Spun),
            "status": row.status(value) or None,
        }
        for car, value in zip(CARS, (row.passive, row.controlled), strict=True)
    }
    named = {"test": row.test, "metric": row.metric, "unit": row.described.unit}
    better = row.winner if row.winner in CARS else None
    return named | {"min": row.min, "max": row.max, **sides, "better": better}


def _verdict(rows: list[Row], doubts: list[str]) -> tuple[str, str]:
    """The controlled car's, and what it rests on in a sentence or two."""
    limited, wins = [row for row in rows if row.limits], Counter(row.winner for row in rows)
    ours = Counter(row.status(row.controlled) for row in limited)
    theirs = sum(row.status(row.passive) == "pass" for row in limited)
    meaning = (
        f"With control the car meets {ours['pass']} of {len(limited)} limits, and without it "
        f"{theirs}. Of {len(rows)} figures, control is better in {wins['controlled']} and worse "
        f"in {wins['passive']}."
    )
    if ours["fail"]:
        return "fail", meaning
    if ours["unmeasured"] or doubts:
        return "incomplete", meaning
    return "pass" if limited else "unchecked", meaning


def write_standards(outcomes: list[Outcome], scenario: Scenario, folder: Path) -> str:
    """`scenario` is any that the car is equipped for. Gives the verdict for the terminal."""
    rows = [row for outcome in outcomes for row in outcome.rows()]
    doubts = [f"{o.test.title}: {doubt}" for o in outcomes for doubt in o.controlled.doubts]
    tables: dict[str, dict[str, Any]] = {"Results": {}, "With a fault, in the lane change": {}}
    for outcome in outcomes:
        table = list(tables.values())[outcome.test.is_fault]
        table[outcome.test.title] = [_shown(row) for row in outcome.rows()]
    parts = [_played(o) for label in PLAYED for o in outcomes if o.test.label == label]
    plotted = (o for o in outcomes if o.test.limits and o.test.label not in PLAYED)
    if key := [figure for outcome in plotted for figure in _key_figures(outcome)]:
        parts.append(_Part(KEY_PLOTS, "The passive car's lines are grey or faint.", None, key))
    facts = about(Run("", Signals(), scenario.settings, origin=Origin("direct")))
    facts["changed"] = {k: v for k, v in facts["changed"].items() if k not in ACTIVE_STEERING}
    verdict, meaning = _verdict(rows, doubts)
    write_page(
        folder,
        "standards.html",
        {"verdict": verdict, "about": facts, "notes": doubts, "rows": list(map(_saved, rows))},
        [figure for part in parts for figure in part.figures],
        header=header_of(facts),
        name=facts["vehicle"]["name"] or "the car",
        verdict=verdict,
        meaning=meaning,
        doubts=doubts,
        tables=tables,
        parts_of_page=parts,
        lost=LOST,
        alike=100 * ALIKE,
    )
    return "\n".join([f"{verdict}: {meaning}", *doubts])
