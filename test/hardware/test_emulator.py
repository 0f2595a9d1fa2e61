"""The emulated car and its controllers, joined by frames alone and stepped in simulated time."""

import can
import numpy as np
import pytest

from helpers import run, values
from vd_core.engine.instance import Instance
from vd_core.errors import RunError
from vd_hardware.can_map import going, load_map
from vd_hardware.codec import Decoder, Encoder
from vd_hardware.emulator import EmulatedCar, emulate
from vd_runner.scenario import load_scenario

MS = 1_000_000


def instances(scenario, *names):
    scenario = load_scenario(scenario, ["nodes.sensors={}"] * ("sensors" in names))
    stages = map(scenario.stage, names)
    return [Instance(stage.block, stage.parameters, scenario.graph.vehicle) for stage in stages]


def test_afs_holds_the_hand_wheel_through_the_rigs_frames():
    driver, rig, afs = instances("afs_hold", "driver", "steering_rig", "afs")
    frames, pinion = load_map("vd_rig"), []
    car = EmulatedCar(driver, frames, rig)
    encoder, decoder = Encoder(going(frames, "send")), Decoder(going(frames, "receive"))
    for step in range(4000):
        car.advance(now := (1000 + step) * MS)
        for frame in car.encoder.due(car.rows, now):
            assert frame.is_fd and frame.bitrate_switch
            afs.inputs.put("steering", dict(decoder.feed(frame, now))["state/steering"], live=True)
        afs.step(step / 1000)
        for frame in encoder.due({"command/rig": afs.outputs.rows["drives"]}, now):
            car.hear(frame, now)
        pinion.append(car.rows["state/steering"][1])
    direct = values(run("afs_hold"), "state/steering.pinion_angle")[:4000]
    assert np.ptp(direct[2000:]) > 0.2 and pinion == pytest.approx(direct, abs=0.005)
    assert not encoder.saturated and not decoder.rejected


def test_the_sensor_map_gives_an_imu_after_rep_145():
    frames = load_map("vd_sensors")
    chassis, sensors = instances("straight_running", "chassis", "sensors")
    car, decoder = EmulatedCar(chassis, frames, sensors), Decoder(going(frames, "receive"))
    found = dict(item for frame in car.encoder.due(car.rows, 0) for item in decoder.feed(frame, 0))
    assert all(topic.startswith("sensors/") for topic in found) and len(found) == 4
    imu = dict(zip(sensors.block.outputs["imu"].layout.units, found["sensors/imu"], strict=True))
    assert imu["orientation_covariance[0]"] == -1
    assert imu["linear_acceleration.z"] == pytest.approx(9.81, abs=0.5)


def test_the_emulator_sends_nothing_on_a_bus_that_has_a_car():
    (plant,) = instances("speed_step", "wheel_slip")
    with can.Bus("shared", "virtual") as real, can.Bus("shared", "virtual") as own:
        real.send(can.Message(arbitration_id=516, is_extended_id=False, data=bytes(8)))
        with pytest.raises(RunError, match="another device sends MOTION"):
            emulate(plant, load_map("vd"), own, 1.0)
        assert real.recv(0) is None
