import shlex
import shutil
from pathlib import Path

import pytest

import vd
from helpers import report_of, sets
from vd_bringup.cli import main
from vd_core.ros.parameter_files import read_sections
from vd_core.vehicle import load_vehicle
from vd_runner.car import CarOptions, car_scenario

pytestmark = [pytest.mark.processes, pytest.mark.xdist_group("tuned")]
SLIP = "traction_limiter.slip_limit"
DETUNED = ["vehicle=hatch", "duration=6", "chassis.initial_speed=15", f"{SLIP}=0.03"]
WORDS = ["tune", "full_stop", *sets(*DETUNED), "--vary", f"{SLIP}=0.02:0.5", "--budget", "7"]


@pytest.fixture(scope="module")
def tuning(tmp_path_factory):
    out = tmp_path_factory.mktemp("tuned")
    return vd.tune("full_stop", {SLIP: (0.02, 0.5)}, DETUNED, budget=7, out=out, jobs=2)


def test_a_detuned_hatch_comes_to_pass_on_held_out_cars_too(tuning):
    assert (tuning.status, sum(case["held_out"] for case in tuning.cases)) == (0, 4)
    verdicts = {(case["before"]["verdict"], case["after"]["verdict"]) for case in tuning.cases}
    assert verdicts == {("fail", "pass")}
    assert report_of(tuning.folder)["values"] == tuning.values


def test_the_printed_commands_give_the_reported_metrics(tuning, capsys, tmp_path):
    assert main(["tune", str(tuning.folder)]) == 0
    lines = [shlex.split(line) for line in capsys.readouterr().out.splitlines() if "vd run" in line]
    assert ["--params-file" in words for words in lines] == [False, True]
    for number, (_, *words) in enumerate(lines):
        assert main([*words, "--no-record", "--out", str(out := tmp_path / str(number))]) == 0
        assert report_of(out)["metrics"] == tuning.cases[0]["after"]["metrics"]


def test_a_car_and_a_sweep_take_the_same_file_and_set_outranks_it(tuning):
    car = car_scenario(CarOptions("hatch"), read_sections(tuning.params_file), "/car1")
    assert car.stages["traction_limiter"].parameters.slip_limit == tuning.values[SLIP]
    verdicts = [
        vd.sweep("full_stop", ["duration=6"], own, params_file=tuning.params_file).cases[0].verdict
        for own in (DETUNED[:-1], DETUNED)
    ]
    assert verdicts == ["pass", "fail"]


def cut_short(tuning, folder, runs):
    """As a kill leaves it, in the middle of a line."""
    shutil.copy(tuning.folder / "tune.json", folder)
    lines = (tuning.folder / "outcomes.jsonl").read_text().splitlines(keepends=True)
    Path(folder, "outcomes.jsonl").write_text("".join(lines[:runs]) + lines[runs][:50])
    return len(lines)


def test_it_resumes_on_one_core_to_the_same_result(tuning, tmp_path, capsys):
    runs = cut_short(tuning, tmp_path, 8)
    assert main([*WORDS, "--seed", "1", "--out", str(tmp_path)]) == 2
    assert "its seed differs" in capsys.readouterr().err
    assert main([*WORDS, "--jobs", "1", "--out", str(tmp_path)]) == 0
    assert report_of(tmp_path) == report_of(tuning.folder)
    assert (tmp_path / "outcomes.jsonl").read_text().count("\n") == runs + 1


def test_a_greater_budget_goes_on_to_what_it_would_have_found_at_once(tuning, tmp_path):
    assert main([*WORDS, "--budget=2", "--margin=10%", "--out", str(tmp_path)]) in (0, 1)
    assert main(["tune", str(tmp_path), "--budget=7"]) == 0
    assert report_of(tmp_path) == report_of(tuning.folder)
    assert main(["tune", str(tmp_path), "--budget=6"]) == 2


def test_the_car_is_saved_and_named_where_its_own_name_gives_another(tuning, tmp_path, capsys):
    assert load_vehicle(tuning.folder / "vehicle.yaml") == load_vehicle("hatch")
    main([*WORDS, "--set=vehicle.mass=1300", "--no-variations", "--jobs=1", f"--out={tmp_path}"])
    assert f"vd car --vehicle {tmp_path}/vehicle.yaml " in capsys.readouterr().out


def test_and_so_it_does_on_dask(tuning, tmp_path):
    from distributed import LocalCluster

    cut_short(tuning, tmp_path, 14)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        vd.resume_tuning(tmp_path, scheduler=cluster.scheduler_address)
    assert report_of(tmp_path) == report_of(tuning.folder)


def test_a_range_that_cannot_pass_gives_status_1_and_the_check(tmp_path, capsys):
    words = [word.replace("0.02:0.5", "0.02:0.04") for word in WORDS]
    assert main([*words, "--budget=3", "--no-variations", "--out", str(tmp_path)]) == 1
    said = capsys.readouterr().out
    assert "stopping_distance_pct fails in 'nominal'" in said and "vd car" not in said


def stop_with(path, slip_limit):
    nodes = f"{{chassis: {{initial_speed: 15}}, traction_limiter: {{slip_limit: {slip_limit}}}}}"
    path.write_text(f"extends: full_stop\nvehicle: hatch\nduration: 6\nnodes: {nodes}")
    return path


def test_a_key_that_mends_one_scenario_is_not_called_unchanged(tmp_path):
    both = [stop_with(tmp_path / "good.yaml", 0.3), stop_with(tmp_path / "bad.yaml", 0.03)]
    found = vd.tune(both, {SLIP: (0.02, 0.5)}, variations=False, margin=0, jobs=1)
    assert (found.verdict, found.values) == ("pass", {SLIP: 0.3})
    assert "0.3 in good, 0.03 in bad" in str(found) and "Left as it was" not in str(found)


def test_resuming_says_that_it_keeps_to_a_scenario_as_it_was(tmp_path, caplog):
    source, out = stop_with(tmp_path / "stop.yaml", 0.3), tmp_path / "out"
    vd.tune(source, {SLIP: (0.02, 0.5)}, variations=False, margin=0, jobs=1, out=out)
    assert vd.resume_tuning(out).verdict == "pass" and not caplog.text
    stop_with(source, 0.03)
    assert vd.resume_tuning(out).verdict == "pass" and "for the saved copy" in caplog.text
