"""For `colcon test`: the installed API runs a scenario."""

import pytest

import vd


def test_the_papers_speed_step_takes_the_papers_time():
    result = vd.run("speed_step")
    assert result.verdict == "pass"
    assert result.metrics["pattern_duration"] == pytest.approx(10 / 2 + 2 / 1 + 1 / 2, abs=0.02)
