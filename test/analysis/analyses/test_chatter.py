import numpy as np
import pytest

from helpers import run
from vd_analysis.analyses.chatter import lasting_swing
from vd_analysis.signals import Signal

TIME = np.arange(0, 10, 0.002)


@pytest.mark.parametrize(
    ("frequency", "cycles", "swing"), [(25, 50, 2), (4, 8, 2), (25, 3, 0), (2, 15, 0)]
)
def test_only_quick_swings_that_go_on_count(frequency, cycles, swing):
    wave = np.sin(2 * np.pi * np.clip(frequency * (TIME - 1), 0, cycles))
    assert lasting_swing(Signal(TIME, wave), 3) == pytest.approx(swing, abs=0.02)


def test_a_step_is_no_chatter():
    assert lasting_swing(Signal(TIME, 1.0 * (TIME > 5)), 3) == 0


def test_a_limit_cycle_fails_a_standard_scenario():
    light = ("straight_running", "vehicle=fs_ev", "duration=4")
    assert (
        run(*light).verdict == "pass" and run(*light, "chassis_lq.design=refined").verdict == "fail"
    )
