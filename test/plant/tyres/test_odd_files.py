"""Tyre files as test rigs and fitting tools leave them."""

import pytest

from helpers import run, values
from vd_core.files.tir import read_tir
from vd_core.vehicle import load_vehicle
from vd_studies.tyre_curves import bench, key_figures

LEAST = {"UNLOADED_RADIUS": 0.3, "FNOMIN": 3000, "PCX1": 1.5, "PDX1": 1, "PKX1": 20}
LEAST |= {"PCY1": 1.3, "PDY1": 1, "PKY1": -18, "PKY2": 2}
COMBINED = {"RBX1": 10, "RCX1": 1, "RBY1": 8, "RCY1": 1, "RVY1": 0.05, "RVY5": 2, "RVY6": 10}


@pytest.fixture
def tir(tmp_path):
    """Gives the tyre, and the remarks as one text."""

    def make(end="\n", **keys):
        path = tmp_path / "t.tir"
        path.write_text("\n".join(f"{k} = {v}" for k, v in (LEAST | keys).items()) + end)
        car = load_vehicle({"extends": "compact", "front": {"tyre": {"tir": str(path)}}})
        return car.front.tyre, " ".join(read_tir(path)[1])

    return make


@pytest.mark.parametrize(
    "keys",
    [
        {"KPUMIN": -0.8, "KPUMAX": 0},
        {"KPUMIN": 0, "KPUMAX": 0},
        {"ALPMIN": 0, "ALPMAX": 0.5},
        {"CAMMIN": 0, "CAMMAX": 0.07},
    ],
)
def test_a_tyre_that_was_measured_one_way_works_both_ways(tir, keys):
    (tyre, remarks), whole = tir(PVY3=-0.5, **keys), tir(PVY3=-0.5)[0]
    assert next(iter(keys)) in remarks
    for sign in (1, -1):
        point = (3000, sign * 0.1, sign * 0.1, sign * 0.05)
        assert bench(tyre, *point) == pytest.approx(bench(whole, *point))


def test_such_a_tyre_drives_off_and_the_run_has_the_note(tir, tmp_path):
    tir(KPUMIN=-0.8, KPUMAX=0, FZMAX=4600)
    result = run("full_throttle", f"vehicle.rear.tyre.tir={tmp_path / 't.tir'}", "duration=1")
    assert values(result, "state/chassis.vx")[-1] > 3
    notes = " ".join(result.as_json()["notes"])
    assert "t.tir: KPUMIN to KPUMAX" in notes and "above its file's FZMAX" in notes


@pytest.mark.parametrize(("key", "end", "load"), [("FZMAX", 1500, 3000), ("FZMIN", 2000, 500)])
def test_beyond_its_loads_a_tyre_is_that_at_the_end_scaled(tir, key, end, load):
    tyre, remarks = tir(PDY2=-0.2, PKX2=5, QDZ1=0.1, QCZ1=1, QBZ1=10, **COMBINED, **{key: end})
    assert "scaled by the load" in remarks
    for slips in ((0, 0.01), (0, 0.2), (0.02, 0), (-0.1, 0.1)):
        assert bench(tyre, load, *slips) == pytest.approx(
            [load / end * f for f in bench(tyre, end, *slips)]
        )


@pytest.mark.parametrize(
    "keys", [{"PKX2": -40}, {"PKX2": 40}, {"FITTYP": 61, "PKY4": 4, "PKY2": 1.5}]
)
def test_a_fit_whose_stiffness_changes_sign_never_pushes_the_way_that_it_slides(tir, keys):
    tyre, remarks = tir(**keys)
    assert "collapses" in remarks
    assert all(min(bench(tyre, load, 0.02, 0.02)[:2]) > 0 for load in range(100, 20000, 300))


def test_a_negative_pdy1_turns_the_force_that_longitudinal_slip_causes(tir):
    assert bench(tir(PDY1=-1, **COMBINED)[0], 3000, 0.1, 0)[1] == pytest.approx(-150)
    assert bench(tir(**COMBINED)[0], 3000, 0.1, 0)[1] == pytest.approx(150)


@pytest.mark.parametrize("key", ["PDX1", "PCX1", "PCY1", "PDY1", "PKY1", "PKY2"])
def test_a_fit_that_flipped_a_sign_is_the_same_tyre(tir, key):
    flipped = tir(**{key: -LEAST[key]})[0]
    assert bench(flipped, 3500, 0.05, 0.05) == pytest.approx(bench(tir()[0], 3500, 0.05, 0.05))


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"LKYG": 2}, True),
        ({"LKYG": 0}, True),
        ({"LKYG": "1.000"}, False),
        ({"PPY1": 0.3}, True),
        ({"PHY3": 0.1, "FITTYP": 62}, True),
    ],
)
def test_whatever_is_dropped_is_named(tir, keys, named):
    assert (next(iter(keys)) in tir(**keys)[1]) == named


def test_a_placeholder_for_the_rolling_resistance_gets_a_remark(tir):
    assert "rolling_from_file" in tir(QSY1=0.1)[1] and "rolling" not in tir(QSY1=0.015)[1]


def test_a_file_that_ends_inside_a_number_gets_a_remark(tir):
    assert "cut off" in tir(end="", PHY2=8)[1] and "cut off" not in tir(PHY2=8)[1]


@pytest.mark.parametrize(
    "keys", [{"FITTYP": 61}, {"FITTYP": 62, "USE_MODE": 125, "FZMAX": 0, "Q_RE0": 0}]
)
def test_the_least_mf6_file_has_its_friction(tir, keys):
    figures = key_figures(tir(**keys)[0])
    assert (figures["friction_x"].value, figures["friction_y"].value) == pytest.approx(
        (1, 1), rel=1e-3
    )
