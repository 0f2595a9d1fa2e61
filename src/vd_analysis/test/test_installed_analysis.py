"""For `colcon test`: the installed package writes a bag, reads it, and has its report's files."""

from contextlib import closing

import numpy as np
import pytest

from vd_analysis import assess, load
from vd_analysis.bags.writer import BagWriter
from vd_analysis.report.page import write_report
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS


def test_a_bag_in_two_files_gives_its_distance_and_a_report(tmp_path):
    kind = TOPICS["state/chassis"]
    rows = np.zeros((50, len(layout(kind).columns)))
    rows[:, 0] = 10.0
    with closing(BagWriter(tmp_path / "bag", {"state/chassis": kind})) as bag:
        bag.write_batch({"state/chassis": (np.arange(50) * 10**8, rows)})
        bag.split()
        bag.write_batch({"state/chassis": (np.arange(50, 100) * 10**8, rows)})
    result = assess(load(tmp_path / "bag"))
    assert result.metrics["distance"].value == pytest.approx(99) and not result.run.notes
    write_report(result, tmp_path)
    assert "distance" in (tmp_path / "report.html").read_text()
