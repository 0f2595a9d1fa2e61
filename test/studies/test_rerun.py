import numpy as np
import pytest

from helpers import report_of, run, sets, vd
from vd_runner.scenario import rebuild
from vd_studies.rerun import rerun


@pytest.mark.parametrize(
    ("scenario", "node"),
    [
        ("braking_step_240", "chassis_lq"),
        ("emergency_stop", "speed_pattern"),
        ("afs_lane_change", "afs"),
    ],
)
def test_unchanged_gains_give_the_recorded_commands_to_the_bit(scenario, node):
    recorded = run(scenario).run
    again = rerun(recorded, rebuild(recorded.settings, scenario), node)
    assert all(
        np.array_equal(again.signals[name].value, recorded.signals[name].value)
        for name in again.signals
    )


def test_a_new_gain_changes_the_commands_as_it_should(tmp_path):
    vd("run", "braking_step_240", "--direct", "--out", tmp_path / "run", *sets("duration=2"))
    vd(
        "rerun",
        tmp_path / "run",
        "chassis_lq",
        "--out",
        tmp_path / "new",
        *sets("chassis_lq.rudder_gains=[3, 3]"),
    )
    before, after = (each["metrics"] for each in report_of(tmp_path / "new")["runs"])
    name = "command/actuators.rudder_angle[0]"
    assert after[f"{name} rms"] == pytest.approx(before[f"{name} rms"] / 2)
    assert after["reference/yaw.yaw_rate change"] == 0 < after[f"{name} change"]
