import csv
from math import inf, nan

import numpy as np
import pytest

from vd_bringup.cli import main
from vd_core import load_vehicle
from vd_studies.campaign.cars import CHANCES, LAYOUTS, draw_car, draw_errors
from vd_studies.campaign.running import Duel, scenarios
from vd_studies.campaign.trials import TRIALS


def test_the_cars_are_sound_and_of_every_size_and_kind():
    random = np.random.default_rng(0)
    drawn = [draw_car(random) for _ in range(150)]
    cars = [load_vehicle(keys) for keys in drawn]
    assert (
        250 <= min(car.mass for car in cars) < 280 and 3200 < max(car.mass for car in cars) <= 3500
    )
    assert {part for car in cars for part in car.description.split(", ")} == {*LAYOUTS, *CHANCES}
    errors = [draw_errors(random, keys)["mass"] / keys["mass"] for keys in drawn]
    assert 0.8 <= min(errors) < 0.82 and 1.18 < max(errors) <= 1.2


def test_a_car_follows_from_its_seed_and_number_and_the_controllers_keep_their_defaults():
    first, again, other = (
        scenarios(*key)["full stop"].settings for key in ((1, 2), (1, 2), (2, 2))
    )
    assert first == again and first["vehicle"] != other["vehicle"]
    for node in ("chassis_lq", "traction_limiter", "estimator"):
        assert first["nodes"][node] == other["nodes"][node]


@pytest.mark.parametrize(
    ("distances", "slides", "outcome"),
    [
        ((50, 40), (1, 1), "win"),
        ((50, 51), (1, 1), "tie"),
        ((50, 53), (1, 1), "loss"),
        ((40, 50), (180, 5), "win"),
        ((50, 40), (5, inf), "loss"),
        ((50, nan), (1, 1), "loss"),
        ((nan, 50), (1, 1), "win"),
        ((50, 40), (90, 30), "both lost"),
    ],
)
def test_a_car_that_is_kept_counts_before_any_figure(distances, slides, outcome):
    assert Duel(0, 1000, "", 1, "full stop", *distances, *slides).outcome == outcome


def test_the_command_counts_what_it_saves_and_keeps_each_loss(tmp_path, capsys):
    weak = "traction_limiter.slip_limit=0.02"
    assert (
        main(["campaign", "--cars", "1", "--seed", "3", "--set", weak, "--out", str(tmp_path)]) == 0
    )
    rows = list(csv.DictReader((tmp_path / "duels.csv").read_text().splitlines()))
    assert [row["test"] for row in rows] == list(TRIALS)
    assert "| full stop | stopping_distance | 0 | 0 | 1 | 0 | 0 | 0 |" in capsys.readouterr().out
    saved = tmp_path / "car_0_full_stop.yaml"
    assert (
        main(["run", str(saved), "--direct", "--no-record", "--out", str(tmp_path / "again")]) == 0
    )
    assert main(["campaign", "--out", str(tmp_path)]) == main(["campaign", "--cars", "0"]) == 2
