"""One clock for a bag. Each message carries the true time as its value, to check its own by."""

import struct
from pathlib import Path

import numpy as np
import pytest
from mcap.writer import Writer

from helpers import report_of
from vd_analysis import assess, load
from vd_analysis.bags.reader import read_bag
from vd_bringup.cli import main

CASES = Path(__file__).parent / "cases"
TRUE = np.arange(240) / 20
DATE = 1_760_000_000
JITTER = np.random.default_rng(1).uniform(0, 0.004, len(TRUE))
WALL = DATE + TRUE + JITTER
PAUSED = WALL + 5 * (TRUE > 4)
RESET = 1 + TRUE % 6


def read(tmp_path, **topics):
    """For each topic: receive times, stamps or None, and the true times unless they are TRUE."""
    messages = []
    with (tmp_path / "a.mcap").open("wb") as file:
        writer = Writer(file, chunk_size=4000)
        writer.start("ros2")
        for name, (received, stamps, *true) in topics.items():
            kind, text = "p/msg/Stamped", b"std_msgs/Header header\nfloat64 data"
            if stamps is None or name == "clock":
                kind, text = (
                    "std_msgs/msg/Float64" if stamps is None else "rosgraph_msgs/msg/Clock",
                    b"",
                )
            channel = writer.register_channel(
                f"/{name}", "cdr", writer.register_schema(kind, "ros2msg", text)
            )
            for index, value in enumerate(true[0] if true else TRUE):
                data = struct.pack("<d", value)
                if stamps is not None:
                    stamp = struct.pack("<iI", *divmod(round(stamps[index] * 1e9), 10**9))
                    data = stamp if name == "clock" else stamp + struct.pack("<I4x", 1) + data
                messages.append((value, channel, round(received[index] * 1e9), b"\0\1\0\0" + data))
        for _, channel, time, data in sorted(messages):
            writer.add_message(channel, time, data, time)
        writer.finish()
    return read_bag(tmp_path / "a.mcap", "a")


def errors(run):
    """Of each signal's times, beside those of the first."""
    signals = [run.signals[name] for name in run.signals if name.endswith(".data")]
    zero = signals[0].time[0] - signals[0].value[0]
    return [np.abs(signal.time - zero - signal.value).max() for signal in signals]


def changed(times, index, value):
    return np.where(np.arange(len(times)) == index, value, times)


@pytest.mark.parametrize("clock", [False, True])
@pytest.mark.parametrize(
    "received", [WALL, DATE + 3 * TRUE + JITTER, DATE + TRUE / 2 + JITTER, PAUSED]
)
def test_a_simulation_at_any_pace_gives_the_time(tmp_path, received, clock):
    stamped = received, 300 + TRUE
    topics = {"a": stamped, "bare": (received, None), "wall": (received, received)}
    run = read(tmp_path, **topics, **{"clock": stamped} if clock else {})
    assert max(errors(run)) < 0.01 and run.notes and not run.restarts
    assert [topic.count for topic in run.topics.values()] == [240] * (3 + clock)


def test_a_published_clock_times_a_bag_with_no_stamps(tmp_path):
    slow = DATE + 2 * TRUE
    run = read(tmp_path, bare=(slow, None), clock=(slow[::2], TRUE[::2], TRUE[::2]))
    assert run.signals["/bare.data"].time == pytest.approx(TRUE, abs=1e-5)
    assert "/clock (0.5 s" in run.notes[0]


@pytest.mark.parametrize("stamps", [WALL, DATE + 3 * TRUE, PAUSED])
def test_wall_stamps_give_way_to_simulated_receive_times(tmp_path, stamps):
    run = read(tmp_path, bare=(5 + TRUE, None), a=(5 + TRUE, stamps))
    assert max(errors(run)) < 0.01 and "/a" in run.notes[0]


@pytest.mark.parametrize(
    ("stamps", "words"),
    [
        *((DATE + TRUE + off, "another clock") for off in (18, 37, -3600, -2.5, 0.6, -315964800)),
        (5000 + 1.001 * TRUE, "another clock"),
        (80 + TRUE + 10 * (TRUE > 5), "another clock"),
        (1 + 1000 * TRUE, "do not run"),
        (TRUE - 6, "another clock"),
        (np.where(TRUE < 5, 80 + TRUE, DATE + TRUE), "another clock"),
        (DATE + TRUE - 0.8 * (TRUE > 5), "another clock"),
        (0 * TRUE + DATE, "do not run"),
        (0 * TRUE + 7, "do not run"),
        (DATE + np.floor(TRUE), "do not run"),
        *((changed(DATE + TRUE, 99, stray), "Stray") for stray in (3, DATE + 900, DATE + 2)),
    ],
)
def test_a_sensor_with_a_clock_of_its_own_is_joined_to_the_rest(tmp_path, stamps, words):
    run = read(tmp_path, a=(WALL, DATE + TRUE), sensor=(WALL, stamps), bare=(WALL, None))
    assert max(errors(run)) < 0.01 and not run.restarts
    (note,) = run.notes
    assert words in note and "/sensor" in note and "/a" not in note


@pytest.mark.parametrize("stray", [0, 3, 304, 306, 9000, DATE])
def test_a_stray_stamp_is_no_restart_of_a_simulation(tmp_path, stray):
    run = read(tmp_path, a=(WALL, changed(300 + TRUE, 99, stray)), bare=(WALL, None))
    assert max(errors(run)) < 0.01 and not run.restarts


@pytest.mark.parametrize(
    ("received", "stamps"),
    [
        (WALL + 0.4, DATE + TRUE),
        (np.where(abs(TRUE - 5) < 2, DATE + 7, WALL), DATE + TRUE),  # the recorder stalls
        (WALL, 0 * TRUE),
        (WALL, changed(DATE + TRUE, 99, 0)),
        (WALL, changed(DATE + TRUE, 0, DATE - 500)),  # latched
    ],
)
def test_a_sound_bag_keeps_its_times_and_gets_no_note(tmp_path, received, stamps):
    latched = [DATE + 0.001], [DATE - 4000], [0.0]
    run = read(tmp_path, a=(WALL, DATE + TRUE), b=(received, stamps), map=latched)
    assert max(errors(run)) < 0.005 and not run.notes


@pytest.mark.parametrize(
    ("received", "stamps"),
    [
        (WALL, RESET),
        (DATE + 2 * TRUE + 9 * (TRUE >= 6), RESET),
        (RESET, RESET),
        (WALL - 3600 * (TRUE >= 6), DATE + TRUE - 3600 * (TRUE >= 6)),
        (WALL - 2 * (TRUE >= 6), DATE + TRUE - 2 * (TRUE >= 6)),
        (WALL, DATE - 900 + RESET),
        (TRUE + 1 + DATE * (TRUE >= 6), TRUE + 1 + DATE * (TRUE >= 6)),
    ],
)
def test_the_parts_of_a_clock_that_restarts_lie_end_to_end(tmp_path, received, stamps):
    late = slice(130, None, 7)  # which only the second part has
    topics = {"bare": (received, None), "late": (received[late], stamps[late], TRUE[late])}
    run = read(tmp_path, a=(received, stamps), **topics)
    assert max(errors(run)) < 0.01 and "end to end" in run.notes[0]
    assert run.restarts == pytest.approx([run.signals["/a.data"].time[120]], abs=1e-9)


def test_a_restart_beside_stamps_that_run_on(tmp_path):
    run = read(tmp_path, wall=(WALL, DATE + TRUE), a=(WALL, RESET))
    assert max(errors(run)) < 0.01 and run.restarts == [run.signals["/a.data"].time[120]]


def test_negative_times_are_kept(tmp_path):
    run = read(tmp_path, a=(WALL, TRUE - 6), bare=(WALL, None))
    assert run.signals["/a.data"].time == pytest.approx(TRUE - 6) and max(errors(run)) < 0.01


def test_the_bag_with_a_constants_only_field():
    signals = load(CASES / "constants_field", CASES / "constants_map.yaml").signals
    assert set(signals["state/chassis.vx"].value) == {12}
    assert set(signals["state/steering.hand_angle"].value) == {0.25}


def test_the_bag_in_simulated_time_replays_as_that_on_one_clock(tmp_path):
    for name in ("one_clock", "sim_clock"):
        options = ["--map", CASES / "steer_map.yaml", "--vehicle", "compact"]
        main([*map(str, ["replay", CASES / name, *options, "--out", tmp_path / name])])
    one, simulated = (report_of(tmp_path / name)["metrics"] for name in ("one_clock", "sim_clock"))
    assert simulated == pytest.approx(one, rel=1e-4, abs=1e-6) and len(one) > 3


def test_the_bag_of_a_simulation_that_was_reset():
    run = load(CASES / "sim_reset")
    assert assess(run).metrics["distance"].value == pytest.approx(179, abs=0.6)
    assert run.restarts == [7.0] and "end to end" in run.notes[0]
