import csv
import os
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

from helpers import VD, metrics, report_of, vd, wait_until
from vd_core.errors import InputError
from vd_runner.overrides import overrides_of
from vd_runner.scenario import load_scenario
from vd_studies.sweep.cases import make_cases

SWEEP = ["sweep", "braking_step_240", "--vary", "chassis.initial_speed=30:66:80"]


def table(folder):
    with (folder / "cases.csv").open() as file:
        return list(csv.DictReader(file))


def finished(folder):
    path = folder / "outcomes.jsonl"
    return path.read_text().count("\n") if path.exists() else 0


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    vd(*SWEEP, "--out", folder)
    assert len(table(folder)) == 80
    return table(folder)


@pytest.fixture
def spawn():
    children = []

    def start(*words):
        children.append(subprocess.Popen(list(map(str, words)), stderr=subprocess.DEVNULL))
        return children[-1]

    yield start
    for child in children:
        child.kill()
        child.wait()


def test_a_grid_has_every_combination():
    cases = make_cases(["a=0:1:3", "b=x, [1, 2]"], None, 0)
    assert cases == [{"a": a, "b": b} for a in (0, 0.5, 1) for b in ("x", [1, 2])]


def test_draws_follow_their_distributions_and_their_seed():
    vary = ["a=uniform(2, 4)", "b=normal(5,0.5)"]
    a, b = np.array([[*case.values()] for case in make_cases(vary, 4000, 1)]).T
    assert (a.min(), a.max(), b.mean(), b.std()) == pytest.approx((2, 4, 5, 0.5), abs=0.03)
    assert make_cases(vary, 9, 1)[:5] == make_cases(vary, 5, 1) != make_cases(vary, 5, 2)


@pytest.mark.parametrize(
    "vary",
    [
        "a",
        "a=",
        "a=1:2",
        "a=1:2:0.5",
        "a=normal(1,2)",
        "a=beta(1,2)",
        "a=[",
        "a=.nan",
        "a=1:2:999 b=1:2:999",
    ],
)
def test_bad_values_are_refused(vary):
    with pytest.raises(InputError):
        make_cases(vary.split(), None, 0)


def test_very_small_values_reach_the_scenario_as_numbers():
    overrides = overrides_of(make_cases(["chassis.step=1e-5"], None, 0)[0])
    assert load_scenario(SWEEP[1], overrides).settings["nodes"]["chassis"]["step"] == 1e-5


def test_a_misspelt_key_is_refused_before_anything_is_made(tmp_path):
    done = vd("sweep", "braking_step_240", "--vary", "chassis_lq.mod=xyz", "--out", tmp_path / "s")
    assert done.returncode == 2 and "mode" in done.stderr and not (tmp_path / "s").exists()


@pytest.mark.processes
def test_failed_cases_are_kept_and_the_worst_reruns_to_the_same_numbers(tmp_path):
    folder, vary = tmp_path / "sweep", "chassis_lq.mode=xyza,passive,=<b>x"
    assert vd("sweep", "braking_step_240", "--vary", vary, "--out", folder).returncode == 1
    rows = table(folder)
    assert [row["verdict"] for row in rows] == ["pass", "fail", "broken"]
    assert rows[2]["chassis_lq.mode"] == "'=<b>x"
    assert "=<b>x" not in (folder / "report.html").read_text()
    assert report_of(folder)["worst"][0]["case"] == 1
    vd("sweep", folder, "--case", 1, "--out", tmp_path / "one")
    again = report_of(tmp_path / "one")["metrics"]
    assert again == {name: float(rows[1][name]) for name in again}
    assert again == metrics("braking_step_240", "chassis_lq.mode=passive")
    assert (tmp_path / "one/bag/metadata.yaml").exists()
    assert vd(*SWEEP, "--out", folder).returncode == 2


@pytest.mark.processes
@pytest.mark.xdist_group("undisturbed")
def test_it_survives_a_lost_worker_and_resumes_after_a_stop(tmp_path, undisturbed, spawn):
    sweep = spawn(*VD, *SWEEP, "--out", tmp_path, "--jobs", 2)
    wait_until(lambda: finished(tmp_path) > 5)
    psutil.Process(sweep.pid).children()[0].kill()
    wait_until(lambda: finished(tmp_path) > 20)
    sweep.send_signal(signal.SIGINT)
    sweep.wait(30)
    assert finished(tmp_path) < 80
    with (tmp_path / "outcomes.jsonl").open("a") as file:
        file.write('{"case":79,"verd')
    vd("sweep", tmp_path)
    assert table(tmp_path) == undisturbed and finished(tmp_path) == 81


@pytest.mark.processes
def test_a_case_that_kills_its_worker_is_named(tmp_path):
    (tmp_path / "fatal.py").write_text(
        "import os\nfrom dataclasses import replace\nfrom vd_plant import driver\n"
        "def setup(parameters: driver.BLOCK.parameters, car):\n"
        "    if parameters.period == 0.02:\n        os._exit(1)\n"
        "    return driver.setup(parameters, car)\n"
        "BLOCK = replace(driver.BLOCK, setup=setup)\n"
    )
    words = ["--set", "driver.block=fatal", "--vary", "driver.period=0.01,0.02,0.004"]
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    vd(*SWEEP[:2], *words, "--out", tmp_path / "s", env=os.environ | {"PYTHONPATH": paths})
    assert [row["verdict"] for row in table(tmp_path / "s")] == ["pass", "broken", "pass"]


@pytest.mark.processes
@pytest.mark.xdist_group("undisturbed")
def test_two_dask_workers_give_the_same_table_though_one_is_killed(tmp_path, undisturbed, spawn):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=0, **local) as cluster:
        address = cluster.scheduler_address
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1"]
        worker += ["--no-nanny", "--host=127.0.0.1", "--no-dashboard"]
        workers = [spawn(*worker, "--dashboard-address=127.0.0.1:0") for _ in range(2)]
        wait_until(lambda: len(cluster.scheduler.workers) == 2)
        sweep = spawn(*VD, *SWEEP, "--out", tmp_path, "--scheduler", address)
        wait_until(lambda: finished(tmp_path) > 12)
        workers[0].kill()
        assert finished(tmp_path) < 80
        sweep.wait(180)
    assert table(tmp_path) == undisturbed
