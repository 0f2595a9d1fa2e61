import numpy as np
import pytest

from vd_core.ros.guard import BY_HAND, FADE_TIME, Guard
from vd_core.ros.messages import layout

MS = 1_000_000
WHEELS = layout("vd_msgs/msg/WheelCommand")
COMMAND = np.array([100.0] * 4 + [20.0] * 4)
NOW = 10**18


@pytest.fixture
def guard():
    guard = Guard("command/wheels", WHEELS, 0.1, "limiter")
    guard.offer(NOW, COMMAND, NOW)
    return guard


@pytest.mark.parametrize(
    ("stamp", "row", "kind"),
    [
        (NOW + MS, COMMAND * np.nan, "non-finite"),
        (NOW + MS, -COMMAND, "out of range"),
        (NOW - 200 * MS, 2 * COMMAND, "stale"),
        (NOW + 9000 * MS, 2 * COMMAND, "stale"),
        (NOW - MS, 2 * COMMAND, "out of order"),
        (NOW, 2 * COMMAND, "out of order"),
    ],
)
def test_a_bad_message_is_counted_and_changes_nothing(guard, stamp, row, kind):
    guard.offer(stamp, row, NOW + MS)
    assert list(guard.read(NOW + MS)) == list(COMMAND)
    assert guard.rejected == {kind: 1} and kind in guard.trouble and not guard.failed
    guard.offer(NOW + 2 * MS, 3 * COMMAND, NOW + 2 * MS)
    assert list(guard.read(NOW + 2 * MS)) == list(3 * COMMAND)


def test_bytes_of_another_type_are_rejected(guard):
    guard.offer_bytes(WHEELS.encode(NOW + MS, COMMAND)[:-8], NOW)
    assert guard.rejected == {"malformed": 1}


def test_silence_cuts_the_drive_holds_the_brakes_and_names_the_source(guard):
    assert guard.read(NOW + 100 * MS)[0] == 100
    assert list(guard.read(NOW + 101 * MS)) == [0] * 4 + [20] * 4
    assert guard.failed and "from limiter within 0.1 s" in guard.trouble


def test_recovery_is_a_ramp(guard):
    guard.read(NOW)
    guard.read(back := NOW + 500 * MS)
    for share in (0.1, 0.5, 1.0, 1.5):
        guard.offer(now := back + round(share * FADE_TIME), COMMAND, now)
        assert guard.read(now)[0] == pytest.approx(100 * min(share, 1))


def test_steering_is_held_not_centred():
    guard = Guard("command/steer", layout("vd_msgs/msg/SteerCommand"), 0.1)
    guard.offer(NOW, np.array([0.4]), NOW)
    assert guard.read(NOW)[0] == guard.read(NOW + 900 * MS)[0] == 0.4


def test_a_request_with_no_stamp_outranks_the_stamped_ones_for_a_while():
    guard = Guard("request/afs", layout("vd_msgs/msg/SteerCommand"), 0.1, "driver")
    guard.offer(0, np.array([0.3]), NOW)
    for now, expected in ((NOW + MS, 0.3), (NOW + BY_HAND, 0.3), (NOW + BY_HAND + MS, 0.1)):
        guard.offer(now, np.array([0.1]), now)
        assert guard.read(now)[0] == expected and guard.live and not guard.trouble


def test_a_command_with_no_stamp_lasts_only_for_the_timeout():
    guard = Guard("command/wheels", WHEELS, 0.1)
    guard.offer(0, COMMAND, NOW)
    assert (guard.read(NOW + 100 * MS)[0], guard.read(NOW + 101 * MS)[0]) == (100, 0)


def test_a_reader_that_was_held_up_goes_safe_but_blames_only_a_lasting_silence(guard):
    guard.excuse(NOW + 300 * MS)
    assert guard.read(NOW + 300 * MS)[0] == 0 and not guard.trouble
    guard.read(NOW + 401 * MS)
    assert "from limiter" in guard.trouble


def test_an_emergency_stop_outranks_a_request_by_hand():
    guard = Guard("request/speed", layout("vd_msgs/msg/SpeedRequest"), 0.1)
    guard.offer(NOW, np.array([0, 0, 1.0, 0, 0, 0]), NOW)
    guard.offer(0, np.array([5.0, 0, 0, 0, 0, 0]), NOW)
    assert list(guard.read(NOW)[:3]) == [0, 0, 1]


def test_the_quick_way_is_open_only_while_all_is_well(guard):
    assert not guard.let_through(NOW, COMMAND, NOW)  # not yet read
    guard.read(NOW)
    assert guard.let_through(NOW + MS, 2 * COMMAND, NOW + MS)
    assert not guard.let_through(NOW + MS, 2 * COMMAND, NOW + 200 * MS)
    assert list(guard.read(NOW + 200 * MS)) == [0] * 4 + [40] * 4  # the brakes, as last commanded
    guard.offer(NOW + 201 * MS, COMMAND, NOW + 201 * MS)
    guard.read(NOW + 201 * MS)
    assert not guard.let_through(NOW + 202 * MS, COMMAND, NOW + 202 * MS)  # it must fade in
