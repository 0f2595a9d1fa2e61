"""ROS 1 bags, written here by rosbags."""

import random
import struct
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from mcap.writer import Writer as McapWriter
from rosbags.rosbag1 import Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from vd_analysis import load
from vd_analysis.bags.reader import read_bag
from vd_core.errors import InputError

IMU, WHEEL, START = "sensor_msgs/msg/Imu", "my/msg/Wheel", 1_600_000_000 * 10**9


@cache
def store():
    types = get_typestore(Stores.ROS1_NOETIC)
    types.register(get_types_from_msg("byte gear\nstring name\nfloat64 kmh", WHEEL))
    return types


def imu(index, time):
    types, zeros = store().types, np.zeros(9)
    stamp = types["builtin_interfaces/msg/Time"](*divmod(time, 10**9))
    vector, header = types["geometry_msgs/msg/Vector3"], types["std_msgs/msg/Header"]
    level = types["geometry_msgs/msg/Quaternion"](0, 0, 0, 1)
    parts = level, zeros, vector(0, 0, index / 1000), zeros, vector(1, 2, 9.8), zeros
    return bytes(store().serialize_ros1(types[IMU](header(index, stamp, "imu"), *parts), IMU))


def write(path, indices=range(60), compression=None, time=lambda i: START + i * 10**8):
    writer = Writer(path)
    writer.chunk_threshold = 4000
    if compression:
        writer.set_compression(Writer.CompressionFormat[compression])
    with writer:
        first = writer.add_connection("/imu", IMU, typestore=store())
        second = writer.add_connection("wheel", WHEEL, typestore=store())
        for i in indices:
            writer.write(first, time(i), imu(i, time(i)))
            writer.write(second, time(i), struct.pack("<bI2sd", -1, 2, b"fl", 36))
    return path


def assert_is_whole(run):
    yaw_rate = run.signals["state/chassis.yaw_rate"]
    assert yaw_rate.time == pytest.approx(np.arange(60) / 10)
    assert yaw_rate.value == pytest.approx(np.arange(60) / 1000)
    assert run.topics["/imu"].type_name == IMU and run.signals.unit("state/chassis.ay") == "m/s^2"


@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_standard_and_custom_types_in_any_compression(tmp_path, compression):
    run = load(write(tmp_path / "a.bag", compression=compression))
    assert_is_whole(run)
    assert [set(run.signals[f"/wheel.{name}"].value) for name in ("gear", "kmh")] == [{-1}, {36}]


def test_a_folder_of_split_bags(tmp_path):
    for part in range(12):
        write(tmp_path / f"a_{part}.bag", range(5 * part, 5 * part + 5))
    write(tmp_path / "a_0.orig.bag", range(5))
    assert_is_whole(load(tmp_path))
    assert not read_bag(tmp_path, "a").notes


def test_a_simulation_that_was_reset_is_not_sorted_by_time(tmp_path):
    run = load(write(tmp_path / "a.bag", time=lambda i: i % 30 * 10**8))
    assert_is_whole(run)
    assert run.restarts == pytest.approx([3])


def test_a_bag_that_was_never_closed_is_read_with_its_open_chunk(tmp_path):
    data = bytearray(write(tmp_path / "a.bag").read_bytes())
    place = data.index(b"index_pos=") + len(b"index_pos=")
    data[place : place + 8] = bytes(8)
    chunk = data.rindex(b"size=") + len(b"size=")  # the last field, before the data's length
    end = chunk + 8 + struct.unpack_from("<I", data, chunk)[0]
    data[chunk : chunk + 8] = bytes(8)
    (tmp_path / "a.bag.active").write_bytes(data[:end])
    run = load(tmp_path / "a.bag.active")
    assert_is_whole(run)
    assert "cut off" in run.notes[0] and "t = 5.900 s" in run.notes[0]


@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_a_cut_or_damaged_bag_gives_what_it_can(tmp_path, compression):
    path = write(tmp_path / "a.bag", compression=compression)
    whole, chance = path.read_bytes(), random.Random(1)
    path.write_bytes(whole[: len(whole) * 2 // 3])
    run = read_bag(path, "a")
    values = run.signals["/imu.angular_velocity.z"].value
    assert 10 < len(values) < 60 and values == pytest.approx(np.arange(len(values)) / 1000)
    assert "cut off" in run.notes[0]
    for place in chance.sample(range(4096, len(whole)), 15):
        path.write_bytes(whole[:place] + chance.randbytes(4) + whole[place + 4 :])
        with suppress(InputError):
            run = read_bag(path, "a")
            assert run.notes or run.topics["/imu"].count == 60


def test_another_version_is_refused_by_name(tmp_path):
    (tmp_path / "a.bag").write_bytes(b"#ROSRECORD V1.2\n")
    with pytest.raises(InputError, match=r"a\.bag.*version 2\.0"):
        load(tmp_path / "a.bag")


def test_ros_1_messages_in_mcap(tmp_path):
    with (tmp_path / "a.mcap").open("wb") as file:
        writer, text = McapWriter(file), store().generate_msgdef(IMU)[0]
        writer.start("ros1")
        schema = writer.register_schema("sensor_msgs/Imu", "ros1msg", text.encode())
        channel = writer.register_channel("/imu", "ros1", schema)
        for index, time in enumerate(range(START, START + 60 * 10**8, 10**8)):
            writer.add_message(channel, time, imu(index, time), time)
        writer.finish()
    assert_is_whole(load(tmp_path / "a.mcap"))
