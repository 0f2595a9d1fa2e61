"""The teleop block, fed the bytes that rclpy makes, in a closed loop with the chassis."""

import os
import pty
import struct
import subprocess
import time
from math import atan, nan

import pytest
from geometry_msgs.msg import Twist, TwistStamped, Vector3
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Joy

from helpers import VD, vd
from vd_core.engine.instance import Instance
from vd_core.errors import InputError
from vd_core.ros.ends import Inlet
from vd_core.ros.guard import Guard
from vd_hardware.teleop import BLOCK
from vd_hardware.teleop.keyboard import RELEASED, Levers
from vd_msgs.msg import SpeedRequest
from vd_runner.scenario import load_scenario

BY_HAND = ["nodes.driver=null", "nodes.teleop={}", "chassis.initial_speed=0", "chassis.period=0.01"]


def twist(speed, yaw_rate=0.0):
    return Twist(linear=Vector3(x=speed), angular=Vector3(z=yaw_rate))


def stick(ahead, left=0.0, held=1, stop=0):
    return Joy(axes=[0.0, ahead, 0.0, left], buttons=[0, stop, 0, 0, held])


class Car:
    def __init__(self, *overrides):
        scenario = load_scenario("straight_running", [*BY_HAND, "vehicle=hatch", *overrides])
        self.vehicle, self.now = scenario.graph.vehicle, 10**18
        stages = map(scenario.stage, ("teleop", "chassis"))
        self.teleop, self.plant = (Instance(s.block, s.parameters, self.vehicle) for s in stages)
        timeout = self.teleop.parameters.input_timeout
        self.guards = {f: Guard(p.topic, p.layout, timeout) for f, p in BLOCK.inputs.items()}
        self.chassis, self.asked = self.plant.outputs.array[0].chassis, self.teleop.outputs.array[0]

    def drive(self, seconds, **messages):
        for _ in range(round(seconds * 100)):
            self.now += 10**7
            for field, message in messages.items():
                self.guards[field].offer_bytes(serialize_message(message), self.now)
            for field, guard in self.guards.items():
                self.teleop.inputs.put(field, guard.read(self.now), guard.live)
            for field in ("chassis", "steering"):
                self.teleop.inputs.put(field, self.plant.outputs.rows[field], True)
            self.teleop.step(0.0)
            for field in ("steer", "wheels"):
                self.plant.inputs.put(field, self.teleop.outputs.rows[field], True)
            self.plant.step(1.0)
        return self.asked.request.speed


@pytest.mark.parametrize("speed", [3.0, -1.5])
def test_a_twist_gives_its_speed_and_yaw_rate_either_way(speed):
    car = Car()
    car.drive(6, twist=twist(speed, 0.15))
    assert (car.chassis.vx, car.chassis.yaw_rate) == pytest.approx((speed, 0.15), rel=0.06)


def test_the_highest_source_drives_and_the_next_takes_over_from_it():
    sources = {
        "joy": stick(1.0),
        "keyboard": Joy(axes=[0.5, 0.0], buttons=[0]),
        "twist": twist(4.0),
        "stamped": TwistStamped(twist=twist(3.0)),
        "request": SpeedRequest(speed=2.0),
    }
    car = Car()
    for name, speed in zip(list(sources), (10, 5, 4, 3, 2), strict=True):
        assert car.drive(0.6, **sources) == speed
        del sources[name]
    assert car.drive(0.1, joy=stick(1.0, held=0), twist=twist(4.0)) == 4


def test_silence_stops_the_car_within_the_timeout_and_holds_the_steering():
    car = Car()
    car.drive(6, joy=stick(1.0, 0.2))
    angle = car.asked.steer.angle
    assert car.drive(0.5) == 10 and car.drive(0.02) == 0
    car.drive(2)
    assert car.chassis.vx == pytest.approx(10 - 2 * 3, abs=0.7)
    car.drive(3)
    assert abs(car.chassis.vx) < 0.01 and car.asked.steer.angle == angle > 0


def test_an_emergency_stop_lasts_until_the_car_stands_and_the_stick_is_let_go():
    car = Car()
    car.drive(4, joy=stick(1.0))
    car.drive(0.05, joy=stick(1.0, stop=1))
    car.drive(3, joy=stick(1.0))
    assert abs(car.chassis.vx) < 0.01 and car.asked.request.emergency
    car.drive(0.1, joy=stick(0.0))
    car.drive(1, joy=stick(1.0))
    assert car.chassis.vx > 1


def test_a_tap_of_the_dead_man_button_does_not_hand_a_stopped_car_back_to_a_program():
    car = Car()
    car.drive(0.05, joy=stick(0.0, held=0, stop=1), twist=twist(5.0))
    car.drive(0.2, joy=stick(0.0), twist=twist(5.0))
    car.drive(1, joy=stick(0.0, held=0), twist=twist(5.0))
    assert car.asked.request.emergency and abs(car.chassis.vx) < 0.01


def test_the_stop_button_works_for_a_moment_and_on_any_clock():
    car, pressed = Car(), stick(0.0, held=0, stop=1)
    pressed.header.stamp.sec = 5
    queue = [serialize_message(each) for each in (pressed, stick(0.0, held=0))]
    inlet = Inlet("joy", None, car.guards["joy"], False, BLOCK.inputs["joy"].latching)
    inlet.collect(queue, car.now)
    inlet.read(car.now, 0)
    car.drive(0.02, twist=twist(5.0))
    assert car.asked.request.emergency


def test_speed_pattern_is_told_to_slow_briskly_and_harder_with_the_stick_back():
    car = Car()
    car.drive(2, joy=stick(1.0))
    assert (car.asked.request.jerk_limit, car.asked.request.acceleration_limit) == (0, 0)
    for ahead, deceleration in ((0.0, 3), (-1.0, 8)):
        car.drive(0.05, joy=stick(ahead))
        assert (car.asked.request.jerk_limit, car.asked.request.acceleration_limit) == (
            10,
            deceleration,
        )


def test_limits_hold_and_nonsense_is_not_obeyed():
    car = Car("teleop.top_speed=7")
    assert car.drive(0.1, twist=twist(nan), joy=Joy(axes=[0.0, 32767.0], buttons=[1] * 40)) == 0
    assert car.drive(0.1, joy=Joy()) == 0
    assert car.drive(0.5, twist=twist(200.0, 100.0)) == 7
    assert car.asked.steer.angle == pytest.approx(0.5 * 0.6 * car.vehicle.steering.ratio)
    car.drive(2, twist=twist(0.0, 0.05))
    assert car.asked.steer.angle == pytest.approx(
        atan(car.vehicle.wheelbase * 0.1) * car.vehicle.steering.ratio
    )


def test_an_ackermann_message_is_read_by_the_installed_definition(tmp_path, monkeypatch):
    (folder := tmp_path / "share/ackermann_msgs/msg").mkdir(parents=True)
    fields = ("steering_angle", "steering_angle_velocity", "speed", "acceleration", "jerk")
    (folder / "AckermannDrive.msg").write_text("".join(f"float32 {name}\n" for name in fields))
    (folder / "AckermannDriveStamped.msg").write_text(
        "std_msgs/Header header\nAckermannDrive drive\n"
    )
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    car, data = Car(), struct.pack("<4s3I4s5f", b"\0\1\0\0", 0, 0, 1, b"", 0.25, 0, 4, 1, 0)
    for _ in range(5):
        car.guards["ackermann"].offer_bytes(data, car.now)
        assert car.drive(0.4, twist=twist(9.0)) == 4
    assert car.asked.steer.angle == pytest.approx(0.25 * car.vehicle.steering.ratio)
    assert car.chassis.vx == pytest.approx(2, abs=0.3)


def test_it_leaves_the_plain_request_topic_to_people_and_will_not_fight_a_script():
    nodes = load_scenario("speed_step", BY_HAND[:2]).graph.nodes
    assert nodes["speed_pattern"].inputs["request"].topic == "teleop/request/speed"
    assert "request/speed" in nodes["teleop"].open_inputs
    with pytest.raises(InputError, match=r"set nodes\.driver to null"):
        load_scenario("speed_step", ["nodes.teleop={}"])


def test_the_keys_move_the_levers_by_time_and_a_release_takes_the_speed_back():
    levers = Levers()
    for repeat in range(61):
        levers.press("w", 10 + repeat / 30)
    assert levers.ahead == pytest.approx(0.42)
    levers.press("e", 12 + RELEASED + 0.1)
    assert levers.ahead == 0


@pytest.mark.realtime
def test_the_keyboard_publishes_only_while_keys_come(spy, start):
    spy.watch("keyboard", "sensor_msgs/msg/Joy")
    master, terminal = pty.openpty()
    process = start(*VD, "keyboard", stdin=terminal, stdout=subprocess.DEVNULL)
    for _ in range(300):
        os.write(master, b"\x1b[A")
        time.sleep(0.05)
        if any(message.axes[0] > 0.1 for message in spy.seen["keyboard"]):
            break
    os.write(master, b" ")
    assert spy.next("keyboard", lambda message: message.buttons[0]).axes[0] == 0
    time.sleep(0.5)
    count = len(spy.seen["keyboard"])
    time.sleep(0.3)
    os.write(master, b"q")
    assert process.wait(30) == 0 and len(spy.seen["keyboard"]) == count
    assert "needs a terminal" in vd("keyboard", stdin=subprocess.DEVNULL).stderr
