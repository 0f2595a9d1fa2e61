"""Controllers, driver and emulated car as separate processes, on a serial CAN bus."""

import subprocess

import numpy as np
import pytest

from helpers import VD, report_of, vd, wait_until
from vd_core.engine.instance import Instance
from vd_hardware.bus import BusSettings, open_bus, received
from vd_hardware.can_map import going, load_map
from vd_hardware.codec import Encoder
from vd_hardware.emulator import EmulatedCar
from vd_hardware.null_modem import null_modem
from vd_msgs.msg import ChassisState
from vd_runner.scenario import load_scenario

pytestmark = pytest.mark.realtime


@pytest.mark.parametrize(
    "scenario", ["traction_road_change", pytest.param("speed_step", marks=pytest.mark.alone)]
)
def test_controllers_pass_their_checks_across_the_bus(tmp_path, spy, start, scenario):
    bus = ["--interface", "slcan", "--channel", tmp_path / "can"]
    car = start(*VD, "can", "emulate", scenario, *bus, stderr=subprocess.PIPE, text=True)
    wait_until((tmp_path / "can").exists)
    start(*VD, "can", "drive", *bus, "--arm")
    done = vd("run", scenario, "--realtime", "--external", "wheel_slip", "--out", tmp_path / "run")
    assert report_of(tmp_path / "run")["verdict"] == "pass", done
    assert report_of(tmp_path / "run")["metrics"]["speed_end"] > 9.9

    car.kill()
    assert spy.reports("can_driver", "the CAN bus is gone")["armed"] == "False"
    assert not spy.call("can_driver/arm").success


def test_it_only_listens_until_armed_and_leaves_the_car_safe(tmp_path, spy, start):
    spy.watch("command/wheels")
    with (
        null_modem(tmp_path / "can") as end,
        open_bus(BusSettings(interface="slcan", channel=end)) as bus,
    ):
        start(*VD, "can", "drive", "--interface", "slcan", "--channel", tmp_path / "can")
        (tmp_path / "s.yaml").write_text("duration: 60\nnodes: {driver: {torque: 400}}")
        start(*VD, "run", tmp_path / "s.yaml", "--realtime", "--out", tmp_path / "run")
        spy.next("command/wheels")
        spy.reports("can_driver", "not armed")
        assert not [frame for _ in range(10) for frame in received(bus, 0.05)]

        def drive_frames():
            return [frame.data for frame in received(bus, 0.1) if frame.arbitration_id == 0x100]

        assert spy.call("can_driver/arm").success
        wait_until(lambda: any(data[0] for data in drive_frames()), 30)
        assert spy.set_parameter("driver", "torque", 40_000).successful
        counted = spy.reports("can_driver", "drive_torque[0] saturates at 4095 N m in CMD_DRIVE")
        assert any("saturates" in key for key in counted)
        assert spy.call("can_driver/disarm").success
        last = [data for _ in range(10) for data in drive_frames()][-1]
        assert not any(last[:6])

        assert spy.call("can_driver/arm").success
        spy.node.create_publisher(ChassisState, "state/chassis", 1)  # as a simulated car would
        assert spy.reports("can_driver", "has another publisher, /spy")["armed"] == "False"


def test_the_emulated_car_cuts_its_drive_when_frames_stop():
    scenario, frames = load_scenario("speed_step"), load_map("vd")
    stage = scenario.stage("wheel_slip")
    car = EmulatedCar(Instance(stage.block, stage.parameters, scenario.graph.vehicle), frames)
    for frame in Encoder(going(frames, "send")).due(
        {"command/wheels": np.array([300.0] * 4 + [0] * 4)}, 0
    ):
        car.hear(frame, 10**9)
    torque = {}
    for milliseconds in range(0, 200, 2):
        car.advance(10**9 + milliseconds * 10**6)
        torque[milliseconds] = car.instance.outputs.array[0].wheels.torque[0]
    assert torque[100] == pytest.approx(300) and torque[150] < 0.1
