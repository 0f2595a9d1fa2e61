"""The codec against rclpy's own serialisation."""

from operator import attrgetter

import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message

from vd_core.errors import InputError
from vd_core.ros.link import message_class
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS


def field(message, column):
    name, _, index = column.partition("[")
    value = attrgetter(name)(message)
    return value[int(index[:-1])] if index else value


@pytest.mark.parametrize("type_name", sorted(set(TOPICS.values())))
@pytest.mark.parametrize("frame", ["", "abc", "a_much_longer_frame"])
def test_bytes_agree_with_rclpy_both_ways(type_name, frame):
    codec = layout(type_name)
    row = np.random.default_rng(1).normal(size=len(codec.columns))
    message = deserialize_message(codec.encode(3_000_000_007, row), message_class(type_name))
    assert (message.header.stamp.sec, message.header.stamp.nanosec) == (3, 7)
    assert [field(message, column.name) for column in codec.columns] == list(row)

    message.header.frame_id = frame
    stamp, decoded = codec.decode(serialize_message(message))
    assert (stamp, list(decoded)) == (3_000_000_007, list(row))


@pytest.mark.parametrize("type_name", sorted({t for t in TOPICS.values() if t.startswith("vd_")}))
def test_every_field_has_a_unit_and_a_range(type_name):
    assert all(column.unit and column.high < 1e300 for column in layout(type_name).columns)


@pytest.mark.parametrize("name", ["ChassisState", "vd_msgs/ChassisState", "vd_msgs/msg/../x"])
def test_a_name_that_is_no_type_is_refused(name):
    with pytest.raises(InputError, match="no message type"):
        layout(name)


def test_a_message_that_blocks_cannot_use_is_named():
    with pytest.raises(InputError, match="JointState: name"):
        layout("sensor_msgs/msg/JointState")
