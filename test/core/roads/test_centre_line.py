from math import pi

import numpy as np
import pytest

from vd_core.errors import InputError
from vd_core.roads.layout import RoadLayout
from vd_core.schema import validate

ANGLE = np.arange(40) * pi / 20
RING = np.column_stack([50 * np.sin(ANGLE), 50 * (1 - np.cos(ANGLE))])


def line_of(source, **keys):
    source = source.tolist() if isinstance(source, np.ndarray) else str(source)
    return validate(RoadLayout, {"centre_line": source, **keys}, "road").line()


@pytest.fixture
def table(tmp_path):
    def save(header, *columns):
        rows = np.column_stack(np.broadcast_arrays(*columns))
        np.savetxt(tmp_path / "r.csv", rows, "%.10f", ",", header=header, comments="")
        return tmp_path / "r.csv"

    return save


@pytest.mark.parametrize(
    "points",
    [
        RING,
        RING[::4],
        RING[[*range(40), 0]],
        RING[[*range(40), 0, 1, 2]],
        RING.repeat(3, 0),
        np.delete(RING, [5, 6, 7, 20], 0),
    ],
    ids=["plain", "sparse", "end repeated", "overlapping", "standing", "uneven"],
)
def test_a_circle_is_a_closed_circle_however_it_was_sampled(points):
    line = line_of(points)
    assert line.closed and line.length == pytest.approx(100 * pi, rel=1e-3)
    assert np.hypot(line.x, line.y - 50) == pytest.approx(50, abs=0.15)
    assert line.bend == pytest.approx(0.02, rel=0.1)


@pytest.mark.parametrize(
    "points",
    [
        RING[:30],
        RING[:2],
        np.array([[0, 0], [50, 0], [100, 0], [150, 0.0]]),
        np.array([[-200, 0], *RING[:21], [-200, 100]]),
    ],
    ids=["arc", "two points", "straight", "hairpin"],
)
def test_an_open_road_stays_open(points):
    line = line_of(points)
    assert not line.closed and (line.x[-1], line.y[-1]) == pytest.approx(
        tuple(points[-1]), abs=0.01
    )


def test_a_straight_given_by_its_ends_does_not_bulge():
    half = RING[:21]
    line = line_of(np.vstack([half, [-400, 100] - half]))
    straight = (line.x > -390) & (line.x < -10)
    assert line.closed and np.abs(np.abs(line.y[straight] - 50) - 50).max() < 0.15


@pytest.mark.parametrize(("count", "noise"), [(1200, 0.03), (600, 0.2), (5000, 0.2)])
def test_smoothing_takes_out_a_receivers_noise(count, noise):
    angle = np.arange(count) * 2 * pi / count
    points = 100 * np.column_stack([np.sin(angle), np.cos(angle)])
    line = line_of(points + np.random.default_rng(1).normal(0, noise, points.shape))
    assert line.closed and line.length == pytest.approx(200 * pi, rel=0.002)
    assert np.std(line.bend) < 0.002


def test_widths_to_each_side_move_the_line_to_the_middle(table):
    line = line_of(table("# x_m,y_m,w_tr_right_m,w_tr_left_m", *RING.T, 2, 6))
    assert line.width == pytest.approx(8) and line.length == pytest.approx(96 * pi, rel=1e-3)


def test_units_heights_and_angles_are_converted(table):
    height = 2 * np.sin(ANGLE)
    line = line_of(
        table(
            "X (ft),Y (ft),Elevation (m),Width (cm),Banking (deg)",
            *RING.T / 0.3048,
            height,
            600,
            -10,
        )
    )
    assert line.length == pytest.approx(100 * pi, rel=1e-3) and line.width == pytest.approx(6)
    assert line.grade == pytest.approx(0.04 * np.cos(line.heading), abs=1e-3)
    assert line.bank == pytest.approx(-np.tan(np.radians(10)))


def test_latitude_and_longitude_become_metres(table):
    east, north = RING.T  # at 45 degrees, a degree is 78,847 m east and 111,132 m north
    line = line_of(table("lat,lon", 45 + north / 111_132, 7 + east / 78_847))
    assert np.hypot(line.x, line.y - 50) == pytest.approx(50, abs=0.01)


@pytest.mark.parametrize(
    ("header", "more", "words"),
    [
        ("a,b", [], "needs columns x and y"),
        ("x,y,bank", [5], "give its unit"),
        ("x,y,grade (%)", [150], "45 degrees"),
        ("x,y,left width", [3], "both the left and the right"),
        ("x,y,width", [0], "a width is above 0"),
        ("x,y,width", [np.nan], "r.csv:2: width is missing"),
        ("x (s),y", [], "no unit of its kind"),
    ],
)
def test_a_table_that_is_unclear_is_refused(table, header, more, words):
    with pytest.raises(InputError, match=words):
        line_of(table(header, *RING.T, *more))


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (RING[[0, 2, 1, *range(3, 40)]], "driving order"),
        (RING * 1000, "limits are"),
        (RING * 0, "0 m long"),
    ],
)
def test_points_that_make_no_road_are_refused(points, words):
    with pytest.raises(InputError, match=words):
        line_of(points)


def test_a_receivers_rounded_places_and_noisy_heights_make_a_road_that_can_be_driven(table):
    angle = np.arange(900) * pi / 450
    north, east = 45 + 150 * np.cos(angle) / 111_132, 7 + 150 * np.sin(angle) / 78_847
    height = 5 * np.sin(angle) + np.random.default_rng(1).normal(0, 1, 900)
    line = line_of(table("lat,lon,ele", north.round(5), east.round(5), height))
    assert line.closed and np.std(line.bend) < 0.003
    assert np.abs(line.dip).max() < 0.002 and line.grade.max() == pytest.approx(5 / 150, rel=0.4)
