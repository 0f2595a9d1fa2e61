"""Ranges, missing values, J1939, multiplexed frames and CAN FD, checked against cantools itself."""

import can
import cantools
import numpy as np
import pytest

from helpers import vd
from vd_analysis import load
from vd_core.errors import InputError
from vd_hardware.bus import BusSettings, open_bus, received
from vd_hardware.can_map import load_map
from vd_hardware.codec import Decoder, Encoder
from vd_hardware.null_modem import null_modem

MS = 1_000_000
DBC = """VERSION ""
NS_ :
BS_:
BU_: A
BO_ 2566844926 ROAD_SPEED: 8 A
 SG_ SPEED : 8|16@1+ (0.00390625,0) [0|250.996] "km/h" A
 SG_ SWITCH : 0|2@1+ (1,0) [0|3] "" A
BO_ 2348810494 ENGINE_ASK: 8 A
 SG_ MODE : 0|2@1+ (1,0) [0|3] "" A
 SG_ TORQUE : 8|16@1+ (1,-32000) [-32000|32255] "Nm" A
BO_ 2147485953 MOTOR: 8 A
 SG_ SPEED : 0|16@1+ (0.01,0) [0|300] "m/s" A
BO_ 512 ASK: 8 A
 SG_ ANGLE : 0|16@1- (0.1,0) [0|65535] "deg" A
 SG_ ALIVE : 16|4@1+ (1,0) [0|14] "" A
 SG_ OFF_CENTRE : 24|8@1+ (1,10) [10|200] "deg" A
BO_ 513 YAW: 8 A
 SG_ RATE : 0|16@1- (0.01,0) [-100|100] "deg/s" A
 SG_ EXACT : 32|32@1- (1,0) [0|0] "m/s" A
BO_ 768 PAGES: 8 A
 SG_ PAGE M : 0|8@1+ (1,0) [0|255] "" A
 SG_ ALIVE : 8|4@1+ (1,0) [0|15] "" A
 SG_ LEFT m1 : 16|16@1- (1,0) [-3000|3000] "Nm" A
 SG_ RIGHT m2 : 16|16@1- (1,0) [-3000|3000] "Nm" A
 SG_ HEAT m3 : 16|8@1+ (1,0) [0|255] "" A
BO_ 769 WIDE: 10 A
 SG_ ANGLE : 64|16@1- (0.1,0) [-900|900] "deg" A
BO_ 770 ODD: 8 A
 SG_ PRESSURE : 0|8@1+ (20,0) [20|5000] "Nm" A
 SG_ PUSH : 8|8@1- (10,0) [-1000|1000] "Nm" A
BA_DEF_ BO_ "CANFD_BRS" ENUM "0","1";
BA_DEF_DEF_ "CANFD_BRS" "1";
VAL_ 2566844926 SPEED 65535 "not available" ;
VAL_ 513 RATE 32768 "SNA" 32767 "Not-Available" 0 "no error" ;
VAL_ 770 PUSH 0 "Init" ;
SIG_VALTYPE_ 513 EXACT : 1;
"""
PEER = cantools.database.load_string(DBC, "dbc", strict=False)
SPEED = "ROAD_SPEED: {signals: {SPEED: state/chassis.vx}%s}"
PAGES = """PAGES: {direction: send, counter: ALIVE, signals: {
  LEFT: 'command/wheels.drive_torque[2]', RIGHT: 'command/wheels.drive_torque[3]'}}"""


@pytest.fixture
def mapped(tmp_path):
    def make(frames, **options):
        (tmp_path / "a.dbc").write_text(DBC)
        (tmp_path / "m.yaml").write_text(f"dbc: a.dbc\nframes: {{{frames}}}")
        return load_map(str(tmp_path / "m.yaml"), **options)

    return make


def frame(identifier, data):
    return can.Message(
        arbitration_id=identifier,
        is_extended_id=identifier > 0x7FF,
        data=bytes.fromhex(data.ljust(16, "0")),
    )


def taken(decoder, *frames, column=0):
    return [
        row[column] for step, each in enumerate(frames) for _, row in decoder.feed(each, step * MS)
    ]


def steering(degrees):
    return {"command/steer": np.radians([degrees])}


@pytest.mark.parametrize(
    ("signals", "words"),
    [
        ("ANGLE: command/steer.angle", r"only from 0 to 57.*both signs.*\[-3276.8, 3276.7\]"),
        ("OFF_CENTRE: command/steer.angle", "not 0, which is its safe state"),
        ("ANGLE: {field: command/steer.angle, range: [-9000, 9000]}", "a rising pair within"),
        (
            "ANGLE: {field: 'command/wheels.brake_torque[0]', unit: Nm, sign: -1}",
            "only from -3276.7 to",
        ),
    ],
)
def test_a_range_that_cannot_carry_a_command_is_refused_at_load(mapped, signals, words):
    with pytest.raises(InputError, match=words):
        mapped(f"ASK: {{direction: send, signals: {{{signals}}}}}")


def test_a_log_of_such_a_frame_can_still_be_read(mapped):
    frames = mapped("ASK: {direction: send, signals: {ANGLE: command/steer.angle}}", sending=False)
    assert taken(Decoder(frames), frame(512, "38FF")) == pytest.approx(np.radians([-20]))


def test_with_its_range_it_is_sent_and_saturation_is_counted_and_the_counter_keeps_its_own(mapped):
    signal = "ANGLE: {field: command/steer.angle, range: [-90, 90]}"
    encoder = Encoder(mapped(f"ASK: {{direction: send, counter: ALIVE, signals: {{{signal}}}}}"))
    sent = [
        PEER.decode_message(512, m.data)
        for k in range(40)
        for m in encoder.due(steering(-20), k * 10 * MS)
    ]
    assert [each["ANGLE"] for each in sent] == [-20] * 40 and not encoder.saturated
    assert [each["ALIVE"] for each in sent] == [k % 15 for k in range(40)]
    (far,) = encoder.due(steering(-120), 10**9)
    assert PEER.decode_message(512, far.data)["ANGLE"] == -90
    assert encoder.saturated == {"command/steer.angle saturates at -1.571 rad in ASK": 1}


@pytest.mark.parametrize("identifier", ["18FEF1FE", "18FEF100", "0CFEF131"])
def test_an_import_matches_by_pgn_and_rejects_what_is_not_available(tmp_path, mapped, identifier):
    mapped(SPEED % "")
    data = ["FFFFFF"] * 5 + ["FF0024"] * 20
    lines = [
        f"({100 + k / 10:.6f}) can0 {identifier}#{each}FFFFFFFFFF\n" for k, each in enumerate(data)
    ]
    (tmp_path / "a.log").write_text("".join(lines))
    done = vd("can", "import", "a.log", "--map", "m.yaml", "--out", "out", cwd=tmp_path)
    assert done.returncode == 0 and "SPEED is not available: 5 frames" in done.stdout
    assert list(load(tmp_path / "out").signals["state/chassis.vx"].value) == pytest.approx(
        [10] * 20
    )


def test_j1939s_indicators_need_no_entry_in_the_value_table(mapped):
    frames = (frame(0x18FEF100, f"00{value}") for value in ("00FE", "00FB", "FFFA"))
    assert taken(Decoder(mapped(SPEED % "")), *frames) == pytest.approx([250.996 / 3.6], abs=1e-3)


def test_named_values_and_nan_are_rejected_and_other_excesses_are_counted(mapped):
    decoder = Decoder(
        mapped("YAW: {signals: {RATE: state/chassis.yaw_rate, EXACT: state/chassis.vx}}")
    )
    frames = (frame(513, data) for data in ("0080", "FF7F", "000000000000C07F", "0000", "204E"))
    assert taken(decoder, *frames, column=2) == pytest.approx(np.radians([0, 200]))
    assert (decoder.rejected.total(), decoder.doubted) == (3, {"YAW: RATE is outside its range": 1})


def test_two_senders_of_a_pgn_are_never_mixed(mapped):
    ten, twenty = frame(0x18FEF100, "000024"), frame(0x18FEF131, "000048")
    decoder = Decoder(mapped(SPEED % ""))
    assert taken(decoder, ten, twenty, ten, twenty) == pytest.approx([10, 10])
    assert not list(decoder.feed(twenty, 10**10))  # nor once the first has gone silent
    assert decoder.rejected == {"ROAD_SPEED: a second source address, 0x31": 3}
    assert taken(Decoder(mapped(SPEED % ", source: 49")), ten, twenty) == pytest.approx([20])
    assert not taken(Decoder(mapped(SPEED % ", match: id")), ten, twenty)


def test_another_protocols_long_identifiers_are_matched_whole(mapped):
    decoder = Decoder(mapped("MOTOR: {signals: {SPEED: state/chassis.vx}}"))
    assert taken(decoder, frame(0x902, "E803"), frame(0x901, "D007")) == pytest.approx([20])


def test_a_j1939_frame_is_sent_from_its_source_with_the_rest_not_available(mapped):
    signal = "TORQUE: 'command/wheels.drive_torque[0]'"
    frames = mapped(
        f"ENGINE_ASK: {{direction: send, match: pgn, source: 39, signals: {{{signal}}}}}"
    )
    (sent,) = Encoder(frames).due({"command/wheels": np.full(8, 1e5)}, 0)
    assert (sent.arbitration_id, sent.data.hex()) == (0x0C000027, "fffffaffffffffff")


def test_a_frame_that_only_looks_like_j1939_has_zeros_and_its_constants_in_the_rest(mapped):
    signal = "SPEED: request/speed.speed"
    for constants, first in (("{}", "00"), ("{SWITCH: 1}", "01")):
        frames = mapped(
            f"ROAD_SPEED: {{direction: send, constants: {constants}, signals: {{{signal}}}}}"
        )
        (sent,) = Encoder(frames).due({"request/speed": np.zeros(6)}, 0)
        assert sent.data.hex() == first + "00" * 7
    with pytest.raises(InputError, match="SWITCH cannot hold 4"):
        mapped(f"ROAD_SPEED: {{direction: send, constants: {{SWITCH: 4}}, signals: {{{signal}}}}}")


def test_zero_is_sent_as_zero_or_the_map_is_refused(mapped):
    for signal, words in (("PRESSURE", "so not 0"), ("PUSH", "names the count for 0 'Init'")):
        with pytest.raises(InputError, match=words):
            mapped(
                f"ODD: {{direction: send, signals: {{{signal}: 'command/wheels.brake_torque[0]'}}}}"
            )
    signal = "PUSH: {field: 'command/wheels.drive_torque[0]', range: [-900, 900]}"
    (sent,) = Encoder(mapped(f"ODD: {{direction: send, signals: {{{signal}}}}}")).due(
        {"command/wheels": np.zeros(8)}, 0
    )
    assert sent.data[1] == 0


def test_a_multiplexed_frame_is_sent_page_by_page_and_read_back(mapped):
    frames, command = mapped(PAGES), np.array([0, 0, 100, -200, 0, 0, 0, 0.0])
    sent = list(Encoder(frames).due({"command/wheels": command}, 0))
    assert [PEER.decode_message(768, each.data) for each in sent] == [
        {"PAGE": 1, "ALIVE": 0, "LEFT": 100},
        {"PAGE": 2, "ALIVE": 1, "RIGHT": -200},
    ]
    decoder, others = Decoder(frames), [frame(768, "030EFF"), frame(768, "630F")]
    rows = [list(row) for each in (*others, *sent) for _, row in decoder.feed(each, 0)]
    assert rows == [list(command)] and not decoder.rejected
    assert not list(decoder.feed(frame(768, "0202"), 500 * MS))
    assert decoder.stale(500 * MS) == ["PAGES[PAGE=1]"]


@pytest.mark.parametrize(("key", "switches"), [("", True), (", bit_rate_switch: false", False)])
def test_a_long_frame_crosses_a_serial_bus_as_can_fd(tmp_path, mapped, key, switches):
    frames = mapped(f"WIDE: {{direction: send, signals: {{ANGLE: command/steer.angle}}{key}}}")
    with null_modem(tmp_path / "can") as end:
        near, far = (
            BusSettings(interface="slcan", channel=str(each)) for each in (tmp_path / "can", end)
        )
        with open_bus(near, frames) as one, open_bus(far, frames) as other:
            one.send(*Encoder(frames).due(steering(-20), 0))
            (heard,) = [each for _ in range(20) for each in received(other, 0.02)]
    assert (heard.is_fd, heard.bitrate_switch, len(heard.data)) == (True, switches, 12)
    assert taken(Decoder(frames), heard) == pytest.approx(np.radians([-20]))
