import pytest

from vd_core.errors import InputError
from vd_runner.scenario import load_scenario

POINTS = [[0, 0], [0.5, 1.25], [1000, 10]]


def cycle(tmp_path, text, *overrides, encoding="utf-8"):
    (tmp_path / "c.csv").write_bytes(text.encode(encoding))
    scenario = load_scenario("drive_cycle", [f"driver.cycle={tmp_path}/c.csv", *overrides])
    return scenario.settings["nodes"]["driver"]["cycle"]


@pytest.mark.parametrize(
    "text",
    [
        "time (s),speed (m/s)\n0,0\n0.5,1.25\n1000,10\n",
        "cycSecs,cycMps,cycGrade\r\n0,0,0\r\n0.5,1.25,0\r\n1000,10,0",
        "Größe 7;;\n\nTIME [ms];Speed [km/h];\n0;0;\n;;\n500;4,5;\n1.000.000;36,0;\n",
        "sep=;\nt;v_kmh\n0;0\n0,5;4,5\n1 000;36\n",
        '"Time","Velocity"\n"s","km/h"\n"0","0"\n"0,5","4,5"\n"1000","36"\n',
        'Run,17\nnote,time,speed m/s\nstart,0,0\n# a comment\n,0.5,1.25\n"a, b","1,000.0",10\n',
        "time_seconds,speed_meters_per_second\n0,0\n0.5,1.25\n1000,10\n",
        "t\tspeed in m/s\n7\t0\n7.5\t1.25\n1007\t1E+01\n",
        "# t   speed_mps\n  0   0\n0.5   1.25\n1000  10\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_one_cycle_however_it_was_saved(tmp_path, text, encoding):
    assert cycle(tmp_path, text, encoding=encoding) == [pytest.approx(point) for point in POINTS]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,speed\n0,0\n1,5", "c.csv:1: .*has no unit.*driver.cycle_unit"),
        ("time,speed (kg)\n0,0\n1,5", "'kg' is no unit of its kind"),
        ("time,speed (mph)\n0,0\n2,5\n1,5", "c.csv:4: time runs backwards"),
        ("time,speed (mph)\n0,0\n1,", "c.csv:3: speed .* is missing"),
        ("time,speed (mph)\n0,0\n1,fast", "c.csv:3: .*'fast' is not a number"),
        ("time,speed (mph)\n0,0\n1,inf", "not a number"),
        ("time,speed (mph)\n0,0\n1,2,5", "c.csv:3: 3 cells under 2"),
        ("time;speed (mph)\n0;0\n1.500;5", "c.csv:3: '1.500' may be a decimal"),
        ("time;speed (mph)\n0,5;0\n1.5;5", "c.csv:3: .*decimal mark"),
        ("time,speed (mph),Velocity (km/h)\n0,0,0\n1,1,1", "same quantity"),
        ("time,speed (mph)\n0,0\n1,-4", "should be from 0 to 300"),
        ("0,0\n1,5", "column names"),
        ("x,speed (mph)\n0,0\n1,5", "no column is called 'time'"),
        ("", "no rows"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        cycle(tmp_path, text)


def test_the_option_gives_a_missing_unit_but_cannot_contradict_one(tmp_path):
    assert cycle(tmp_path, "t,v\n0,0\n1,36", "driver.cycle_unit=km/h")[1] == pytest.approx([1, 10])
    with pytest.raises(InputError, match="is in mph, but km/h"):
        cycle(tmp_path, "t,v (mph)\n0,0\n1,36", "driver.cycle_unit=km/h")


def test_any_profile_can_be_a_file_beside_the_scenario(tmp_path):
    (tmp_path / "steer.csv").write_text("t,hand wheel (deg)\n0,0\n1,180")
    (tmp_path / "s.yaml").write_text("extends: speed_step\nnodes: {driver: {steering: steer.csv}}")
    points = load_scenario(tmp_path / "s.yaml").settings["nodes"]["driver"]["steering"]
    assert points[1] == pytest.approx([1, 3.14159265])
