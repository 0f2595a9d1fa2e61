import csv

import numpy as np
import pytest
from pyarrow import parquet

from helpers import run, shared
from vd_analysis import assess, load, table
from vd_analysis.export import export
from vd_analysis.run import Run
from vd_analysis.signals import Signal, Signals
from vd_core.errors import InputError


def test_an_exported_csv_is_judged_like_its_run(tmp_path):
    result = run("braking_step_240")
    export(result.run, tmp_path / "a.csv", ["state/*", "reference/yaw", "odom"])
    again = load(tmp_path / "a.csv")
    again.settings = result.run.settings
    assert assess(again).metrics == result.metrics


def test_parquet_and_the_python_table_hold_the_same_with_units(tmp_path):
    source = run("braking_step_240").run
    export(source, tmp_path / "a.parquet")
    read, own = parquet.read_table(tmp_path / "a.parquet"), table(source)
    assert read.column_names == list(own)
    assert all(np.array_equal(read[name], values) for name, values in own.items())
    assert read.schema.field("state/wheels.load[3]").metadata == {b"unit": b"N"}
    with pytest.raises(InputError, match="exists"):
        export(source, tmp_path / "a.parquet")


def test_a_slower_signal_is_held_and_a_rate_can_be_chosen():
    source = run("braking_step_240").run
    own = table(source, "state/chassis.vx", "command/steer")
    assert list(own["command/steer.angle"][2999:3001]) == [0.262, 0.378]
    assert table(source, "state/wheels.load", rate=10)["time"] == pytest.approx(np.arange(101) / 10)
    with pytest.raises(InputError, match="at most"):
        table(source, rate=1e12)


def test_a_name_like_a_formula_stays_text(tmp_path):
    source = Run("", Signals())
    for name in ('=HYPERLINK("x").a', "@SUM(1).b", "\t+1,2.c"):
        source.signals.put(name, "", Signal(np.zeros(1), -np.ones(1)))
    export(source, tmp_path / "a.csv")
    names, row = csv.reader((tmp_path / "a.csv").read_text().splitlines())
    assert [name[0] for name in names] == list("t'''") and row == ["0", "-1", "-1", "-1"]


def test_the_race_cars_log_maps_by_default():
    log = shared("race_car/handling_log.csv")
    source, rows = load(log), np.loadtxt(log, delimiter=",", skiprows=1)
    assert np.array_equal(source.signals["state/chassis.yaw_rate"].value, rows[:, 4])
    assert source.signals["state/chassis.side_slip"].value == pytest.approx(
        np.arctan(rows[:, 3] / rows[:, 2])
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,speed\n0,50\n1,50", "log.csv: 'speed' .*no unit"),
        ("time,yaw_rate (rad/s)\n0,25\n1,45", "log.csv: yaw_rate .*check its unit"),
        ("time,vx (km/h)\ns,m/s\n0,5\n1,5", "'km/h or m/s' is no unit"),
    ],
)
def test_a_log_with_doubtful_units_is_refused(tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        load(tmp_path / "log.csv")


def test_a_log_through_a_map_with_gaps(tmp_path):
    (tmp_path / "log.csv").write_text("Zeit;Tempo;Gier\n0;36;\n500;;-90\n1000;72,0;-90")
    (tmp_path / "map.yaml").write_text(
        "time: {source: Zeit, unit: ms}\nsignals:\n"
        "  state/chassis.vx: {source: tempo, unit: km/h}\n"
        "  state/chassis.yaw_rate: {source: Gier, unit: deg/s, sign: -1}"
    )
    found = assess(load(tmp_path / "log.csv", tmp_path / "map.yaml")).metrics
    assert [found[name].value for name in ("distance", "yaw_rate_peak_dps")] == pytest.approx(
        [15, 90]
    )


def test_text_columns_do_no_harm_and_a_cut_off_line_is_left_out(tmp_path):
    (tmp_path / "log.csv").write_text("time,vx,gear,mode,flag\n0,10,D,eco,ok\n1,11,D,eco,ok\n2,1")
    assert list(load(tmp_path / "log.csv").signals["state/chassis.vx"].value) == [10, 11]
