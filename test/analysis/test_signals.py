import pytest

from helpers import run
from vd_analysis.report.page import figures_of
from vd_analysis.verdict import judge


def test_a_run_taken_in_pieces_gives_what_it_gives_whole(monkeypatch):
    result, found = run("drive_cycle", "nodes.chassis_lq={}", "chassis.road.grade=0.05"), []
    for size in (10**9, 700):
        monkeypatch.setattr("vd_analysis.signals.PIECE", size)
        again = judge(result.run, result.criteria)
        extremes = [(line.y.min(), line.y.max()) for f in figures_of(again) for line in f.lines]
        found.append(({name: metric.value for name, metric in again.metrics.items()}, extremes))
    assert len(list(result.run.signals.pieces("state/chassis.vx"))) > 5
    assert found[1][0] == pytest.approx(found[0][0], rel=1e-6, abs=1e-9)
    assert found[1][1] == found[0][1]
