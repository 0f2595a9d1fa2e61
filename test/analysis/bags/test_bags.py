"""Bags written by others, and by rosbags and mcap here, in all the forms that rosbag2 has."""

import shutil
import sqlite3
import struct
from math import pi

import numpy as np
import pytest
import zstandard
from mcap.writer import CompressionType, Writer
from rosbags import rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from helpers import report_of, sets, shared, vd
from vd_analysis import assess, load
from vd_core.errors import InputError


def count(run):
    return sum(topic.count for topic in run.topics.values())


@pytest.mark.parametrize(
    ("name", "messages"), [("talker_mcap", 20), ("talker_db3", 20), ("autoware_ego", 2130)]
)
def test_the_public_bags_are_read_in_full(name, messages):
    run = load(shared(f"bags/{name}"))
    assert count(run) == messages
    assert not [note for note in run.notes if "lost" in note or "only counted" in note]


def test_a_bag_with_no_vehicle_signals_says_so_and_lists_its_topics(tmp_path):
    done = vd("analyze", shared("bags/talker_mcap"), "--out", tmp_path)
    for text in (done.stdout, (tmp_path / "report.html").read_text()):
        assert "no vehicle signals" in text and "/rosout" in text and "std_msgs/msg/String" in text
    assert done.returncode == 0


def test_odometry_gives_a_distance_that_its_own_positions_confirm():
    run = load(shared("bags/autoware_ego"))
    x, y = (run.signals[f"odom.pose.pose.position.{axis}"].value for axis in "xy")
    found = assess(run).metrics
    assert found["distance"].value == pytest.approx(
        np.hypot(np.diff(x), np.diff(y)).sum(), rel=0.01
    )
    assert {"ay_peak", "yaw_rate_peak_dps"} <= set(found)


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own") / "run"
    vd(
        "run",
        "braking_step_240",
        "--direct",
        "--namespace",
        "team/car",
        "--out",
        folder,
        *sets("duration=7.5"),
    )
    return folder


def test_a_runs_metrics_are_those_of_its_bag(own, tmp_path):
    assert vd("analyze", own / "bag", "--out", tmp_path).returncode == 0
    before, after = report_of(own), report_of(tmp_path)
    assert (after["metrics"], after["checks"], after["notes"]) == (
        before["metrics"],
        before["checks"],
        [],
    )


@pytest.mark.parametrize("share", [0.3, 0.9, 0.9999])
def test_a_bag_that_was_cut_off_reads_up_to_the_cut(own, tmp_path, share):
    data = (own / "bag/bag_0.mcap").read_bytes()
    (tmp_path / "cut.mcap").write_bytes(data[: int(share * len(data))])
    run, whole = load(tmp_path), load(own).signals["state/chassis.yaw_rate"]
    part = run.signals["state/chassis.yaw_rate"]
    assert np.array_equal(part.value, whole.value[: len(part.value)])
    assert part.time[-1] > share * 7.5 - 1
    assert "cut off" in run.notes[0] and "metadata.yaml" in run.notes[1]


STORE = get_typestore(Stores.ROS2_JAZZY)
STORE.register(
    get_types_from_msg(
        "std_msgs/Header header\nstring name\nfloat32 kmh\nint16[] raw", "my/msg/Speed"
    )
)
START = 1_700_000_000 * 10**9


def header(index):
    time = STORE.types["builtin_interfaces/msg/Time"](*divmod(START + index * 10**7, 10**9))
    return STORE.types["std_msgs/msg/Header"](time, "frame"[: index % 5])


def imu(index):
    vector, types = STORE.types["geometry_msgs/msg/Vector3"], STORE.types
    tilt = types["geometry_msgs/msg/Quaternion"](np.sin(0.05), 0, 0, np.cos(0.05))
    zeros = np.zeros(9)
    return types["sensor_msgs/msg/Imu"](
        header(index), tilt, zeros, vector(0, 0, index / 1000), zeros, vector(1, 2, 9.8), zeros
    )


def foreign(folder, storage="SQLITE3", mode=None, little_endian=True, indices=range(300)):
    writer = rosbag2.Writer(folder, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    if mode:
        writer.set_compression(rosbag2.CompressionMode[mode], rosbag2.CompressionFormat.ZSTD)
    with writer:
        kinds = {"/imu/data": "sensor_msgs/msg/Imu", "/speed": "my/msg/Speed"}
        channels = [
            writer.add_connection(topic, kind, typestore=STORE) for topic, kind in kinds.items()
        ]
        for i in indices:
            speed = STORE.types["my/msg/Speed"](
                header(i), "abcde"[i % 5 :], 36.0, np.arange(i % 3, dtype=np.int16)
            )
            for channel, message in zip(channels, (imu(i), speed), strict=True):
                data = STORE.serialize_cdr(message, channel.msgtype, little_endian=little_endian)
                writer.write(channel, START + i * 10**7, bytes(data))
    return folder


def assert_is_the_foreign_run(run):
    yaw_rate = run.signals["state/chassis.yaw_rate"]
    assert yaw_rate.time == pytest.approx(np.arange(300) / 100)
    assert yaw_rate.value == pytest.approx(np.arange(300) / 1000)
    assert run.signals["state/chassis.roll"].value == pytest.approx(0.1)
    assert list(run.signals["/speed.kmh"].value) == [36] * 300


@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
@pytest.mark.parametrize("mode", [None, "FILE", "MESSAGE"])
@pytest.mark.parametrize("metadata", [True, False])
def test_any_storage_and_compression_with_or_without_metadata(tmp_path, storage, mode, metadata):
    bag = foreign(tmp_path / "bag", storage, mode, little_endian=metadata)
    if not metadata:
        (bag / "metadata.yaml").unlink()
    assert_is_the_foreign_run(load(bag))


def test_a_split_bag_is_read_in_order(tmp_path):
    (tmp_path / "bag").mkdir()
    for part in range(12):
        (file,) = foreign(tmp_path / f"b_{part}", indices=range(25 * part, 25 * part + 25)).glob(
            "*.db3"
        )
        shutil.move(file, tmp_path / "bag")
    assert_is_the_foreign_run(load(tmp_path / "bag"))


def test_sqlite_cut_off_or_with_a_journal_left_by_a_crash(tmp_path):
    (file,) = foreign(tmp_path / "bag").glob("*.db3")
    data = file.read_bytes()
    (tmp_path / "cut.db3").write_bytes(data[: len(data) * 2 // 3])
    run = load(tmp_path / "cut.db3")
    assert 200 < count(run) < 600 and "cut off" in run.notes[0]

    database = sqlite3.connect(file)
    database.executescript(
        "PRAGMA journal_mode = WAL;"
        "INSERT INTO messages SELECT id + 600, topic_id, timestamp, data FROM messages"
    )
    crashed = shutil.copytree(file.parent, tmp_path / "crashed")
    database.close()
    before = {path: path.read_bytes() for path in crashed.iterdir()}
    assert count(load(crashed)) == 1200
    assert {path: path.read_bytes() for path in crashed.iterdir()} == before


def test_a_map_names_the_source_and_its_unit(tmp_path):
    bag, path = foreign(tmp_path / "bag"), tmp_path / "map.yaml"
    path.write_text("signals:\n  state/chassis.vx: {source: /speed.kmh, unit: km/h, sign: -1}")
    assert load(bag, path).signals["state/chassis.vx"].value == pytest.approx(-10)
    for text, message in (
        ("vx: /speed.kmh", "give the unit"),
        ("vx: /speed.kph", "did you mean"),
        ("v: a", "no signal"),
    ):
        path.write_text(f"signals: {{state/chassis.{text}}}")
        with pytest.raises(InputError, match=message):
            load(bag, path)


def write_chassis(path, fields, topics=("/state/chassis",), **options):
    definition = STORE.generate_msgdef("my/msg/Speed", ros_version=2)[0]
    used = definition[definition.index("====") :]
    own = "std_msgs/Header header\n" + "".join(f"float64 {field}\n" for field in fields)
    with path.open("wb") as file:
        writer = Writer(file, **options)
        writer.start("ros2")
        schema = writer.register_schema(
            "vd_msgs/msg/ChassisState", "ros2msg", (own + used).encode()
        )
        for topic in topics:
            channel = writer.register_channel(topic, "cdr", schema)
            for second in range(3):
                head = struct.pack("<4siIIx3x", b"\0\1\0\0", second, 0, 1)
                writer.add_message(
                    channel,
                    second * 10**9,
                    head + np.array(list(fields.values()), float).tobytes(),
                    0,
                )
        writer.finish()
    return path


@pytest.mark.parametrize("options", [{"use_chunking": False}, {"compression": CompressionType.LZ4}])
@pytest.mark.parametrize(
    "fields", [{"vx": 5, "yaw_rate": pi}, {"new": 1, "yaw_rate": pi, "vx": 5, "newer": 2}]
)
def test_a_message_with_fewer_or_more_fields_still_analyses(tmp_path, fields, options):
    found = assess(load(write_chassis(tmp_path / "a.mcap", fields, **options))).metrics
    assert (found["distance"].value, found["yaw_rate_peak_dps"].value) == (10, 180)


def test_two_cars_need_a_choice(tmp_path):
    bag = write_chassis(tmp_path / "a.mcap", {"vx": 5}, ("/a/state/chassis", "/b/state/chassis"))
    with pytest.raises(InputError, match="choose --namespace from /a, /b"):
        load(bag)
    assert load(bag, namespace="b").signals["state/chassis.vx"].peak == 5


@pytest.mark.parametrize("name", ["a.mcap", "a.db3", "a.db3.zstd", "a.csv", "a.bin"])
@pytest.mark.parametrize("content", [b"", b"\0not a bag" * 99, zstandard.compress(b"x" * 999)])
def test_what_is_no_bag_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        load(tmp_path / name)
