"""A node on simulated time."""

import sys
import time

import pytest
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from helpers import wait_until
from spy import seconds
from vd_msgs.msg import ChassisState, SpeedRequest

NODE = [sys.executable, "-c", "from vd_control.speed_pattern import BLOCK; BLOCK.main()"]


@pytest.mark.realtime
def test_it_follows_a_coarse_clock_through_a_pause_and_a_jump_back(spy, start):
    start(*NODE, "--ros-args", "-p", "use_sim_time:=true", "-p", "shape:=ramp")
    spy.reports("speed_pattern", "waiting for /clock")
    spy.watch("reference/speed")
    clock = spy.publisher("/clock", "rosgraph_msgs/msg/Clock")
    chassis, request = spy.publisher("state/chassis"), spy.publisher("request/speed")
    wait_until(lambda: all(p.get_subscription_count() for p in (clock, chassis, request)))
    time.sleep(0.3)

    def play(first, last):
        """Twenty messages of /clock for each simulated second. Gives the node's answers."""
        known = len(spy.seen["reference/speed"])
        for step in range(round(first * 20), round(last * 20) + 1):
            stamp = Time(nanoseconds=step * 50_000_000).to_msg()
            for publisher, message in (
                (chassis, ChassisState()),
                (request, SpeedRequest(speed=9.0)),
            ):
                message.header.stamp = stamp
                publisher.publish(message)
            time.sleep(0.005)
            clock.publish(Clock(clock=stamp))
            time.sleep(0.01)
        time.sleep(0.7)
        return {round(seconds(m), 2): m.speed for m in spy.seen["reference/speed"][known:]}

    before = play(100, 100.2)
    assert len(before) >= 15 and max(before) == 100.2  # at its own 100 Hz
    assert before[100.2] == pytest.approx(2 * 0.2, abs=0.03)
    spy.reports("speed_pattern", "running")  # the pause is no stall, and nothing times out
    assert play(100.25, 100.25)[100.25] == pytest.approx(before[100.2] + 2 * 0.05, abs=0.01)
    again = play(50, 50.2)
    assert again[50.2] == pytest.approx(before[100.2], abs=0.11)  # afresh
