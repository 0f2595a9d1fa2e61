"""A user's block in C meets bad and missing messages as a node on the wall clock does."""

from pathlib import Path

import numpy as np
import pytest
from exports import HOST, Loaded, exported

from vd_core.ros.guard import FADE_TIME, Guard
from vd_export.header import STATUSES
from vd_export.library import write_library

pytestmark = pytest.mark.xdist_group("guards")
OK, REJECTED, LOST, WAITING, FAULT, _ = (bit for bit, _ in STATUSES.values())
GIVEN, SENT, STEER = "upstream/command/wheels", "command/wheels", "command/steer"
TORQUES = np.array([100.0, 200, 300, 400, 10, 20, 30, 40])
SAFE = [0, 0, 0, 0, 10, 20, 30, 40]  # no drive, and the brakes as they were


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    export = exported(Path(__file__).with_name("relay.py"))
    write_library(export, [HOST], folder := tmp_path_factory.mktemp("relay"))
    return export, folder


@pytest.fixture
def relay(built):
    return Loaded(*built)


def driving(speed=10.0, torques=TORQUES):
    return {"state/chassis": [speed, *[0.0] * 12], GIVEN: torques}


def test_nothing_is_sent_before_the_first_message(relay):
    assert relay.step({}) == WAITING
    assert [relay.messages[topic][0] for topic in (SENT, STEER)] == [0, 0]


def test_a_silent_sensor_stands_the_node_down_and_its_return_is_gradual(relay):
    assert relay.step(driving()) == OK
    assert [relay.step({GIVEN: TORQUES}) for _ in range(51)] == [OK] * 50 + [LOST | WAITING]
    assert relay[SENT].tolist() == SAFE
    steps = FADE_TIME // 2_000_000
    torques = [(relay.step(driving()), relay[SENT][0])[1] for _ in range(steps + 1)]
    assert torques == pytest.approx(np.linspace(0, 100, steps + 1))


@pytest.mark.parametrize(
    "speed", [13.0, 14.0, 15.5, 16.5], ids=["raises", "NaN", "overruns", "njit overruns"]
)
def test_a_fault_sends_safe_commands_and_the_block_starts_afresh(relay, built, speed):
    for _ in range(20):
        relay.step(driving())
    assert relay.step(driving(speed)) == FAULT
    assert relay[SENT].tolist() == SAFE
    new = Loaded(*built)
    for _ in range(200):
        assert relay.step(driving()) == new.step(driving()) == OK
    assert relay[STEER].tolist() == new[STEER].tolist()


def test_random_bad_messages_are_let_in_as_the_guard_of_a_node_lets_them_in(relay, built):
    random, tick = np.random.default_rng(3), built[0].chain.tick
    guard = Guard(SENT, built[0].chain.inputs[GIVEN].layout, 0.1, source="driver")
    relay.step(driving())
    guard.offer(10**9, TORQUES, 10**9)
    guard.read(10**9)
    rejections = 0
    for now in range(10**9 + tick, 10**9 + 3000 * tick, tick):
        row = random.uniform(0, 500, 8)
        row[random.integers(8)] = random.choice([1, 1, 1, 1, np.nan, np.inf, -1, 2e6])
        age = random.choice([0, 0, 0, 1, 5, 40, 150, -150]) * 10**6
        before = guard.rejected.total()
        guard.offer(now - age, row, now)
        rejected = guard.rejected.total() - before
        relay.messages["state/chassis"][0] = 1.0
        assert relay.step({GIVEN: row}, age / 1e9) == REJECTED * rejected
        assert relay[SENT].tolist() == guard.read(now).tolist()
        rejections += rejected
    assert 1000 < rejections < 2500


def test_instances_share_nothing_and_a_reset_is_a_new_start(relay, built):
    other = Loaded(*built)
    first = relay.memory.copy()
    for _ in range(30):
        relay.step(driving())
    assert other.memory.tobytes() == first.tobytes()
    relay.call("reset")
    assert relay.memory.tobytes() == first.tobytes()
