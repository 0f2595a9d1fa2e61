"""`vd can import` on the logs in cases/, and on others written by hand and by python-can."""

import gzip
import random
from contextlib import suppress
from functools import cache
from pathlib import Path

import can
import numpy as np
import pytest

from vd_analysis import load
from vd_bringup.cli import main
from vd_core.errors import InputError
from vd_hardware.can_log import LogImport
from vd_hardware.can_map import load_map

CASES = Path(__file__).parent / "cases"
DATA, PACKED = "E8 03 EC 00 00 00 00 00", "E803EC0000000000"  # 10 m/s
TIMES = np.arange(20) / 10


@cache
def frames():
    return load_map(str(CASES / "can_map.yaml"))


def read(path, text=None, channel=None):
    """The times since the first, the speeds, and the notes."""
    if text is not None:
        path.write_text(text)
    log = LogImport(path, frames(), channel)
    stamps, speeds = np.array([(stamp, np.nanmax(row)) for _, stamp, row in log]).T
    return (stamps - stamps[0]) / 1e9, set(speeds), " ".join(log.notes())


def lines(form, times=TIMES):
    return "".join(
        form.format(t=t, ms=1000 * t, n=n, data=DATA) + "\n" for n, t in enumerate(times, 1)
    )


@pytest.mark.parametrize(
    ("words", "speed", "count", "seconds", "note"),
    [
        ("not_available.log", 10, 96, 9.5, "SPEED is not available: 5 frames"),
        ("other_source.log", 10, 96, 9.5, "SPEED is not available: 5 frames"),
        ("delta_times.asc", 10, 101, 10, ""),
        ("two_buses.asc --channel 1", 10, 101, 10, ""),
        ("two_buses.asc --channel 2", 20, 101, 10, ""),
        ("negative_times.asc", 10, 101, 10, "5 s is added"),
        ("dropcount.log", 10, 101, 10, "dropped 3 frames"),
    ],
)
def test_the_cases(tmp_path, capsys, words, speed, count, seconds, note):
    name, *options = words.split()
    chosen = CASES / ("j1939_map.yaml" if "SPEED" in note else "can_map.yaml")
    words = [CASES / name, "--map", chosen, "--out", tmp_path, *options]
    assert main(["can", "import", *map(str, words)]) == 0
    run = load(tmp_path)
    vx = run.signals["state/chassis.vx"]
    assert vx.value == pytest.approx(speed)
    assert (len(vx.time), np.ptp(vx.time)) == pytest.approx((count, seconds))
    noted = " ".join(each for each in run.notes if each.startswith("Imported"))
    assert note in capsys.readouterr().out and note in noted and bool(note) == bool(noted)


CLASSIC, LOGGED = "{t:.4f} 1 100 Rx d 8 {data}", "({t:.6f}) can0 100#" + PACKED
DECIMAL = "datum Die Dez 21 11:29:01 2004\nbase dec  timestamps absolute\n0.0 Start der Messung\n"
LAYOUTS = [
    ("asc", "", CLASSIC),
    ("asc", DECIMAL, "{t:.4f} 1 256 Rx d 8 232 3 0 0 0 0 0 0"),
    ("asc", "", "{t:.4f} 1 MOTION Tx d 8 {data}"),
    ("asc", "", "{t:.4f} 1 ACC Rx d 8 {data}  Length = 1 BitCount = 2 ID = 256"),
    ("asc", "", "{t:.4f} CANFD 1 Rx 100 Name_1 1 0 9 12 {data} 00 00 00 00 102203 133 3000"),
    ("asc", "", "{t:.4f} CANFD 1 100 Rx 1 0 d 8 8 {data}"),
    ("log", "", "({t:.6f}) can0 100##5" + PACKED + " R"),
    ("log", "", " (17000000{t:09.6f})  can0  100   [8]  {data}   '........'"),
    ("log", "", " ({t:010.6f})  can0  RX - -  100   [8]  {data}"),
    ("log", "", " (2024-05-01 12:00:{t:09.6f})  can0  100   [8]  {data}"),
    ("trc", ";##\n", "{n}) {ms:.0f} 0100 8 {data}"),
    ("trc", ";$FILEVERSION=1.1\n;$STARTTIME=44548,6\n", "{n}) {ms:.1f} Rx 0100 8 {data}"),
    ("trc", ";$FILEVERSION=1.2\n;$STARTTIME=0\n", "{n}) {ms:.3f} 1 Rx 0100 8 {data}"),
    ("trc", ";$FILEVERSION=1.3\n", "{n}) {ms:.3f} 1 Rx 0100 - 8 {data}"),
    ("trc", ";$FILEVERSION=2.0\n;$COLUMNS=N,O,T,I,d,l,D\n", "{n} {ms:.3f} FD 0100 Rx 8 {data}"),
    ("trc", ";$FILEVERSION=2.1\n;$COLUMNS=O,T,B,I,d,L,D\n", "{ms:.3f} DT 1 0100 Rx 8 {data}"),
    ("trc", "", "{n} {ms:.3f} DT 1 0100 Rx - 8 {data}"),
]


@pytest.mark.parametrize(("suffix", "header", "form"), LAYOUTS)
def test_every_layout_and_a_bad_line_costs_only_itself(tmp_path, suffix, header, form):
    path, text = tmp_path / f"a.{suffix}", header + lines(form)
    assert read(path, text) == (pytest.approx(TIMES, abs=1e-6), {10}, "")
    bad = form.format(t=0.95, ms=950, n=0, data=DATA).replace(DATA, "E8 0").replace(PACKED, "E80")
    bad = bad.replace("232 3 0", "")
    times, speeds, notes = read(
        path, f"{header}{lines(form, TIMES[:10])}{bad}\n{lines(form, TIMES[10:])}"
    )
    assert (len(times), speeds) == (20, {10}) and "cannot be read: 1, from line" in notes
    chance = random.Random(1)
    for place in chance.sample(range(len(text)), 8):
        with suppress(InputError):
            assert (
                len(read(path, text[:place] + chance.choice("9- x\n.") + text[place + 1 :])[0]) > 17
            )


@pytest.mark.parametrize("name", ["a.asc", "a.blf", "a.trc", "a.log", "a.asc.gz", "a.log.gz"])
def test_channels_are_numbered_as_in_the_file_and_other_frames_are_counted(tmp_path, name):
    with can.Logger(tmp_path / name) as writer:
        for time in 1.7e9 + TIMES:
            for bus in (0, 1):  # which python-can writes as 1 and 2, or as can0 and can1
                data = (1000 * (bus + 1)).to_bytes(8, "little")
                writer(can.Message(time, 0x100, False, channel=bus, data=data))
        if name != "a.trc":  # whose writer has none
            writer(can.Message(time, 0x100, False, is_remote_frame=True, channel=0))
            writer(can.Message(time, is_error_frame=True, channel=0))
    channels = ("can0", "can1") if ".log" in name else ("1", "2")
    for channel, speed in zip(channels, (10, 20), strict=True):
        times, speeds, notes = read(tmp_path / name, channel=channel)
        assert times == pytest.approx(TIMES, abs=1e-5) and speeds == {speed}
        assert name == "a.trc" or ("remote frames: 1" in notes and "faults: 1" in notes)
    with pytest.raises(InputError, match=f"its channels are {', '.join(channels)}"):
        read(tmp_path / name, channel="0")


def test_a_few_values_that_no_car_has_cost_only_their_messages(tmp_path):
    text = lines(LOGGED)
    times, speeds, notes = read(tmp_path / "a.log", text.replace(PACKED, "FEFF" + PACKED[4:], 2))
    assert (len(times), speeds) == (18, {10}) and "Left out: 2 messages" in notes
    with pytest.raises(InputError, match="check the map"):
        read(tmp_path / "a.log", text.replace(PACKED, "FEFF" + PACKED[4:], 9))


def test_raw_frames_in_an_mdf_file_are_imported_and_not_analysed(tmp_path):
    with can.Logger(tmp_path / "a.mf4") as writer:
        for time in 1.7e9 + TIMES:
            writer(can.Message(time, 0x100, False, channel=2, data=bytes.fromhex(PACKED)))
    times, speeds, _ = read(tmp_path / "a.mf4", channel="2")
    assert times == pytest.approx(TIMES, abs=1e-5) and speeds == {10}
    with pytest.raises(InputError, match="vd can import"):
        load(tmp_path / "a.mf4")


def test_times_from_the_line_before_count_every_event_unless_they_plainly_rise(tmp_path):
    header, both = (
        "base hex  timestamps relative\n",
        "0.03 1 Statistic: D 0 R 0\n0.07 1 100 Rx d 8 {data}",
    )
    assert read(tmp_path / "a.asc", header + lines(both))[0] == pytest.approx(TIMES)
    times, _, notes = read(tmp_path / "a.asc", header + lines(CLASSIC))
    assert times == pytest.approx(TIMES) and "called relative but rise" in notes
    shown = lines("({t:010.6f}) can0 100 [8] {data}", np.diff(TIMES, prepend=0))
    assert read(tmp_path / "a.log", shown)[0] == pytest.approx(TIMES)


@pytest.mark.parametrize(
    ("times", "note"),
    [
        (np.where(TIMES < 1, 50 + TIMES, TIMES), "end to end"),
        (np.where(TIMES < 1, TIMES, 1.7e9 + TIMES), "end to end"),
        ((86399.05 + TIMES) % 86400, "midnight"),
        (np.insert(50 + TIMES, 9, 5), "out of line: 1"),
        (np.insert(50 + TIMES, 9, 500), "out of line: 1"),
    ],
)
def test_a_clock_that_jumps_runs_on(tmp_path, times, note):
    found, _, notes = read(tmp_path / "a.log", lines(LOGGED, times))
    assert found == pytest.approx(TIMES, abs=1e-5) and note in notes


def test_a_packed_or_binary_log_that_is_cut_off_says_so(tmp_path):
    times = np.arange(600) / 100
    (tmp_path / "a.log.gz").write_bytes(gzip.compress(lines(LOGGED, times).encode()))
    with can.Logger(tmp_path / "a.blf") as writer:
        for time in times:
            writer(can.Message(time, 0x100, False, data=bytes.fromhex(PACKED)))
    for path in (tmp_path / "a.log.gz", tmp_path / "a.blf"):
        path.write_bytes(path.read_bytes()[:-200])
        found, _, notes = read(path)
        assert len(found) > 200 and f"cannot be read past frame {len(found)}" in notes


@pytest.mark.parametrize("suffix", ["log", "asc", "trc", "blf", "log.gz"])
def test_another_kind_of_file_is_refused(tmp_path, suffix):
    with pytest.raises(InputError, match="cannot be read past frame 0"):
        read(tmp_path / f"a.{suffix}", f"  can0  Rx 100   [8]  {DATA}\n" * 9)
