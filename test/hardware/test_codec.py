import can
import numpy as np
import pytest

from helpers import messages, shared, vd
from vd_analysis import assess, load
from vd_core.errors import InputError
from vd_core.ros.messages import layout
from vd_core.topics import TOPICS
from vd_hardware.can_log import LogImport
from vd_hardware.can_map import going, load_map
from vd_hardware.checksums import CHECKSUMS
from vd_hardware.codec import Decoder, Encoder

MS = 1_000_000
COMMAND = {"command/wheels": np.array([100.0, -200, 300, 1e5, 1, 2, 3, 4])}


@pytest.fixture(scope="module")
def frames():
    return going(load_map("vd"), "send")


def feed(decoder, sent, now):
    return {topic: list(row) for message in sent for topic, row in decoder.feed(message, now)}


def test_checksums_give_their_catalogued_check_values():
    assert CHECKSUMS["crc8_j1850"](0, b"123456789") == 0x4B
    assert CHECKSUMS["crc8_autosar"](0, b"123456789") == 0xDF


def test_values_cross_the_bus_and_saturate_rather_than_wrap(frames):
    sent = Encoder(frames).due(COMMAND, 0)
    assert feed(Decoder(frames), sent, 0) == {"command/wheels": [100, -200, 300, 4095, 1, 2, 3, 4]}


def test_damaged_repeated_and_stale_frames_make_no_message(frames):
    encoder, decoder = Encoder(frames), Decoder(frames)
    first, second, third = (list(encoder.due(COMMAND, step * 10 * MS)) for step in range(3))
    assert feed(decoder, first, 0) and not feed(decoder, first, MS)
    second[1].data[0] ^= 1
    assert not feed(decoder, second, 10 * MS)
    assert not feed(decoder, third[1:], 500 * MS)  # its other frame is too old by now
    assert decoder.rejected["CMD_BRAKE: bad checksum"] == 1
    assert decoder.rejected["CMD_DRIVE: counter stuck or backwards"] == 1
    assert "CMD_DRIVE" in decoder.stale(500 * MS)


def test_sign_scale_unit_and_offset_apply_both_ways(tmp_path):
    entry = "{field: command/steer.angle, unit: deg, sign: -1, scale: 2, offset: 0.1}"
    (tmp_path / "m.yaml").write_text(
        f"extends: vd\nframes: {{CMD_STEER: {{signals: {{STEER_ANGLE: {entry}}}}}}}"
    )
    frames = going(load_map(str(tmp_path / "m.yaml")), "send")
    (sent,) = Encoder(frames).due({"command/steer": np.array([0.3])}, 0)
    on_the_wire = Decoder(frames).frame_of(sent).message.decode(sent.data)["STEER_ANGLE"]
    assert on_the_wire == pytest.approx(-np.degrees(0.1), abs=1e-4)
    assert feed(Decoder(frames), [sent], 0)["command/steer"] == pytest.approx([0.3], abs=1e-5)


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ("MOTOIN: {signals: {VX: state/chassis.vx}}", "m.yaml:2: .*did you mean 'MOTION'"),
        ("MOTION: {signals: {VZ: state/chassis.vx}}", "no signal 'VZ'"),
        ("MOTION: {signals: {VX: state/chassis.vz}}", "no field 'vz'"),
        ("MOTION: {signals: {VX: state/chassis.roll}}", "'m/s' is no unit for"),
        ("MOTION: {signals: {VX: 'state/wheels.spin[0]'}}", "wheel_radius"),
        ("MOTION: {checksum: {signal: VX}}", "exactly one byte"),
        ("MOTION: {direction: send}", "both sent and received"),
    ],
)
def test_a_bad_map_is_named(tmp_path, frames, message):
    (tmp_path / "m.yaml").write_text(f"extends: vd\nframes: {{{frames}}}")
    with pytest.raises(InputError, match=message):
        load_map(str(tmp_path / "m.yaml"))


def imported(log, folder):
    done = vd(
        "can",
        "import",
        log,
        "--map",
        "rav4",
        "--dbc",
        shared("can/toyota_2017.dbc"),
        "--out",
        folder,
    )
    rows = {
        topic: np.array(
            [[stamp / 1e9, *layout(TOPICS[topic[1:]]).decode(data)[1]] for stamp, data in got]
        )
        for topic, got in messages(folder).items()
    }
    return done, rows


@pytest.mark.parametrize("suffix", [".log", ".asc", ".blf"])
def test_the_rav4_log_gives_commas_own_decoding(tmp_path, suffix):
    log = tmp_path / f"drive{suffix}"
    with can.Logger(log) as writer:
        for message in can.LogReader(shared("can/rav4.log")):
            writer(message)
    done, rows = imported(shared("can/rav4.log") if suffix == ".log" else log, tmp_path / "out")
    assert done.returncode == 0 and "rejected" not in done.stdout
    steering, speeds = (
        np.loadtxt(shared(f"can/rav4_{n}.csv"), delimiter=",", skiprows=1)
        for n in ("steering", "wheel_speeds")
    )
    assert rows["/state/steering"][:, :2] * [1, 180 / np.pi] == pytest.approx(steering, abs=3e-6)
    assert rows["/state/wheels"][:, :5] * [1, *[0.362] * 4] == pytest.approx(speeds, abs=3e-6)


def test_a_log_that_breaks_off_keeps_what_came_before(tmp_path):
    lines = shared("can/rav4.log").read_text().splitlines()[:500]
    (tmp_path / "cut.log").write_text("\r\n".join([*lines, "(1.0) ca"]), encoding="utf-16")
    done, rows = imported(tmp_path / "cut.log", tmp_path / "out")
    assert done.returncode == 1 and "past frame 500" in done.stdout
    assert len(rows["/state/steering"]) == sum(" 025#" in line for line in lines)


def test_what_the_map_does_not_give_is_not_reported_as_zero(tmp_path):
    imported(shared("can/rav4.log"), tmp_path)
    found = assess(load(tmp_path)).metrics
    assert found["ax_peak"].value > 1 and "roll_peak_deg" not in found


def test_two_logs_joined_together_are_laid_end_to_end(tmp_path):
    text = "".join(shared("can/rav4.log").read_text().splitlines(True)[:2000])
    frames, found = load_map("rav4", shared("can/toyota_2017.dbc")), []
    for copies in (1, 2):
        (tmp_path / "a.log").write_text("# a note\n" + text * copies)
        log = LogImport(tmp_path / "a.log", frames)
        found.append([stamp for _, stamp, _ in log])
    one, two = found
    assert two[: len(one)] == one and len(two) == 2 * len(one)
    assert 0 < two[len(one)] - one[-1] < 10**8 and "laid end to end" in log.summary()
