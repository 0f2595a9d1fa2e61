"""For `colcon test`: the installed package finds its vehicles, its messages and ROS."""

import numpy as np
import pytest
from rclpy.serialization import deserialize_message

from vd_core.files.documents import VEHICLES
from vd_core.ros.link import message_class
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS
from vd_core.vehicle import load_vehicle, static_load


@pytest.mark.parametrize("name", VEHICLES.names())
def test_the_wheels_of_a_built_in_car_carry_its_weight(name):
    car = load_vehicle(name)
    assert sum(static_load(car, wheel) for wheel in range(4)) == pytest.approx(car.mass * 9.81)


def test_rclpy_reads_the_bytes_that_a_node_sends():
    kind = TOPICS["command/wheels"]
    message = deserialize_message(layout(kind).encode(10**9, np.arange(8.0)), message_class(kind))
    assert (message.header.stamp.sec, list(message.brake_torque)) == (1, [4, 5, 6, 7])
