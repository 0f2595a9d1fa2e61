"""The nodes of a graph in one process."""

import numpy as np
import pytest

from helpers import VD, Running, direct_messages, messages, report_of, sets, vd, wait_until
from spy import seconds
from vd_bringup.cli import main
from vd_core.ros.messages import layout
from vd_core.ros.passes import beat_of
from vd_core.topics import TOPICS
from vd_msgs.msg import SpeedReference, SpeedRequest
from vd_studies.bench.live import latencies

CHAIN = ["/state/wheels", "/speed_pattern/command/wheels", "/command/wheels"]


@pytest.mark.processes
def test_lockstep_gives_the_direct_bytes(tmp_path):
    """Periods that do not divide one another make the order of steps matter."""
    odd = sets("duration=3", "chassis_lq.period=0.003", "driver.period=0.007")
    done = vd("run", "full_vehicle", "--compose", "--namespace", "car1", "--out", tmp_path, *odd)
    assert done.returncode == 0, done.stderr
    assert messages(tmp_path) == direct_messages(tmp_path / "scenario.yaml", namespace="car1")


@pytest.mark.processes
@pytest.mark.usefixtures("domain")
def test_a_node_outside_joins_in_lockstep(tmp_path, start):
    short = sets("duration=1", "driver.steering=[[0.5, 0], [0.5, 0.3]]")
    start(*VD, "node", "chassis_lq", "braking_step_240", *short)
    words = ["--compose", "--external", "chassis_lq", "--out", tmp_path, *short]
    assert (done := vd("run", "braking_step_240", *words)).returncode == 0, done.stderr
    assert messages(tmp_path) == direct_messages("braking_step_240", *short[1::2])


@pytest.mark.realtime
def test_live_each_is_still_a_node_and_strangers_are_heard(tmp_path, spy):
    periods = ["wheel_slip.period=0.01", "nodes.traction_limiter={period: 0.01}"]
    cruise = sets(*periods, "duration=200", "driver.speed=15", "wheel_slip.initial_speed=15")
    folder, nodes = tmp_path / "run", {"driver", "wheel_slip", "speed_pattern", "traction_limiter"}
    command = [*VD, "run", "speed_step", "--realtime", "--compose", "--out", folder, *cruise]
    with Running(command, folder) as graph:
        assert set(graph.nodes) == {"driver", "viewer", "recorder"}  # it is started as the first
        assert nodes <= set(spy.node.get_node_names())
        loaded = " ".join(each.path for each in graph.nodes["driver"].memory_maps())
        assert not any(name in loaded for name in ("/numba/", "/llvmlite/", "/scipy/"))
        for name in nodes:
            assert int(spy.reports(name, "running")["steps"]) > 0

        spy.watch("reference/speed")  # which until now has had no subscriber outside
        wait_until(lambda: len(spy.seen["reference/speed"]) > 60)
        assert np.median(np.diff(list(map(seconds, spy.seen["reference/speed"])))) < 0.015
        assert spy.set_parameter("speed_pattern", "jerk_limit", 9.0).successful
        assert spy.call("traction_limiter/disable").success
        spy.reports("traction_limiter", "disabled")
        assert spy.call("traction_limiter/enable").success

        spy.repeat("request/speed", SpeedRequest(speed=5.0))
        spy.next("reference/speed", lambda reference: reference.speed < 14.5)
        spy.repeat("reference/speed", SpeedReference(speed=77.0), 0.02)
        wait_until(lambda: sum(each.speed == 77 for each in spy.seen["reference/speed"]) > 40)
        graph.process.terminate()
        assert graph.process.wait(60) == 1 and not graph.survivors()

    assert "jerk_limit changed" in " ".join(report_of(folder)["notes"])
    bag = messages(folder)
    heard = [layout(TOPICS["reference/speed"]).decode(data) for _, data in bag["/reference/speed"]]
    own = [stamp for stamp, row in heard if row[0] != 77]
    assert len(own) < len(heard) and own == sorted(set(own))  # a stranger's too, and none twice
    sent = [np.array([[time, time] for time, _ in bag[topic]]) for topic in CHAIN]
    ages = latencies(sent)
    assert np.median(ages) < np.median(np.diff(sent[0][:, 0])) / 4  # within the same period


@pytest.mark.parametrize(("periods", "beat"), [((10, 2, 3), 1), ((20, 50), 10), ((33, 20), 20)])
def test_the_beat_is_common_to_the_periods_unless_that_is_too_fine(periods, beat):
    assert beat_of(periods) == beat


def test_a_direct_run_has_no_nodes_to_compose(capsys):
    assert main(["run", "speed_step", "--direct", "--compose"]) == 2
    assert "--compose is for a run on ROS" in capsys.readouterr().err
