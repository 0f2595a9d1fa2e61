"""What a report says: its header, labels, digits and limits, and the passive car."""

import numpy as np
import pytest

import vd
from helpers import PASSIVE, ROOT, report_of, run
from vd_analysis.analyses import Analyses
from vd_analysis.criteria import Criteria
from vd_analysis.digits import difference, number
from vd_analysis.figures import Figure, Line
from vd_analysis.readings import describe
from vd_analysis.report.about import about, vehicle_facts
from vd_analysis.report.checks import gauge_of
from vd_analysis.report.comparison import with_ghost
from vd_analysis.report.header import header_of
from vd_analysis.report.limits import figures_of
from vd_analysis.report.plots import plots_of
from vd_analysis.run import Run
from vd_analysis.signals import Signals
from vd_analysis.verdict import Check, judge
from vd_core.files.documents import VEHICLES
from vd_core.schema import model_in
from vd_runner.catalogue import SCENARIOS
from vd_runner.reporting import with_passive
from vd_runner.scenario import load_scenario

METRICS = [n for f in Analyses.model_fields.values() for n in model_in(f.annotation).metrics()]
SHORT = {"duration": 1}


def facts(scenario, *overrides):
    return about(Run("", Signals(), load_scenario(scenario, overrides).settings))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *[(1.234e-17, "0"), (-0.0, "0"), (-1e-9, "0"), (3.0, "3"), (0.012345, "0.0123")],
        *[(9.9996, "10.0"), (123456.7, "123500"), (-26.449, "-26.4"), (np.inf, "–")],
    ],
)
def test_a_number_has_few_digits_and_no_noise(value, text):
    assert number(value) == text


def test_a_difference_is_that_of_the_printed_numbers():
    assert [difference(100.6, 108.4), difference(1.0001, 1.0002)] == ["-7", ""]


def test_a_printed_value_is_on_the_same_side_of_its_limit_as_the_value():
    random = np.random.default_rng(1)
    for limit in (0.0, 0.3, 1.8349, -45.0, 1234.0):
        for value in limit + random.choice([-1, 1], 100) * 10 ** random.uniform(-17, 1, 100):
            for bounds in ((limit, None), (None, limit)):
                check = Check("", float(value), *bounds)
                assert Check("", float(check.reading("")), *bounds).status == check.status
                gauge = gauge_of(check)
                assert check.status == "fail" or gauge.low <= gauge.value <= gauge.high
    assert Check("", 5.00012, None, 5).reading("deg") == "5.0001 deg"


def test_every_metric_has_a_plain_label_and_every_peak_a_plot():
    assert len(set(METRICS)) == len(METRICS)
    for name in METRICS:
        label = describe(name).label
        assert label[0].isupper() and "_" not in label, name
        assert describe(name).plot or not ("peak" in name or "margin" in name), name


def test_a_built_in_check_has_a_plot_unless_its_metric_has_no_curve():
    checked = {name for each in SCENARIOS.names() for name in load_scenario(each).criteria.checks}
    assert {name for name in checked if not describe(name).plot} == {
        *("yaw_chatter_dps", "laps", "loop_stiffness", "understeer_deg_g"),
        *("dwell_completeness", "pattern_duration", "creep_mm"),
    }


# Short or shared runs which between them have every analysis that names a plot.
COVERING = [
    *[(name,) for name in ("braking_step_240", "lane_change_1", "split_braking", "afs_hold")],
    *[(name,) for name in ("afs_lane_change", "drive_cycle", "traction_ramp", "step_steer")],
    ("afs_grip",),
    ("skid_pad",),
    ("lane_change_1", "analyses.ride={}", "analyses.acceleration={}"),
    ("sine_with_dwell", "duration=90"),
]


def test_each_limit_is_drawn_on_a_plot_that_shows_its_metric():
    drawn = set()
    for case in COVERING:
        made = run(*case)
        names = [
            n for a in made.criteria.analyses.chosen() for n in a.metrics() if describe(n).plot
        ]
        values = {name: made.metrics[name].value if name in made.metrics else 1 for name in names}
        checks = {name: {"max": value} for name, value in values.items()}
        criteria = Criteria(analyses=made.criteria.analyses, checks=checks)
        figures = {f.title: f for f in figures_of(judge(made.run, criteria)) if f.limits}
        for name in (name for name in names if describe(name).plot.title in figures):
            drawn.add(name)
            plot, figure = describe(name).plot, figures[describe(name).plot.title]
            level = plot.scale * values[name]
            assert any(limit.levels[0] == level for limit in figure.limits), name
            if name in made.metrics:  # a limit at the metric's own value then meets the lines
                lines = [line for line in figure.lines if line.style != "dash"]
                shown = np.concatenate([line.x if plot.upright else line.y for line in lines])
                sizes = np.abs(shown) if plot.mirrored else shown
                low = 0 if plot.mirrored else np.nanmin(sizes)
                assert low - 1e-3 <= level <= np.nanmax(sizes) + 1e-3, name
                if plot.mirrored and name.endswith(("peak", "peak_deg", "peak_dps")):
                    assert level == pytest.approx(np.nanmax(sizes)), name
    assert drawn == {name for name in METRICS if describe(name).plot}


def test_only_controllers_that_act_are_listed():
    def active(*overrides):
        return [each["node"] for each in facts("lane_change_1", *overrides)["controllers"]]

    assert active() == ["chassis_lq", "afs", "traction_limiter"]
    assert active("afs.source=none", PASSIVE[1]) == ["chassis_lq"]
    assert active(*PASSIVE) == []
    assert facts("lane_change_1", "vehicle=hatch")["controllers"][0]["mode"] == "wheel torques"


def test_a_users_block_is_listed_by_its_name(example):
    (own,) = facts(example(ROOT / "examples/yaw_damper"))["controllers"]
    assert own["name"] == "yaw_damper" and "your own block" in own["mode"]


def test_the_car_is_named_with_what_was_changed(tmp_path):
    found = facts("braking_step_240_estimated", "vehicle=hatch", "vehicle.mass=1400")
    car = found["vehicle"]
    assert (car["name"], car["changed"], car["driven_wheels"]) == ("hatch", {"mass": 1400}, "front")
    assert found["states"] == "estimated" and facts("braking_step_240")["states"] == "true"
    for name in VEHICLES.names():
        assert vehicle_facts({"vehicle": name})["name"] == name
    (tmp_path / "mine.yaml").write_text("format: 2\nextends: van")
    car = facts("circuit", f"vehicle={tmp_path}/mine.yaml", "plant_vehicle.mass=3000")["vehicle"]
    assert (car["name"], car["simulated_differs"]) == ("mine.yaml", {"mass": 3000})


def test_a_recording_keeps_what_made_it_whatever_it_is_judged_by(tmp_path):
    def analysed(source, out, **options):
        return report_of(vd.analyze(source, out=tmp_path / out, **options).folder)["about"]

    folder = vd.run("braking_step_240", SHORT, out=tmp_path / "run").folder
    made = report_of(folder)["about"]
    assert made["mode"] == "direct" and analysed(folder, "a", scenario="circuit") == made
    (folder / "metrics.json").unlink()
    assert analysed(folder, "b") == made | {"mode": None, "version": None}
    assert "Not recorded" in (tmp_path / "b/report.html").read_text()
    (tmp_path / "log.csv").write_text("time (s),vx (m/s)\n0,1\n0.1,1\n0.2,1\n")
    log = analysed(tmp_path / "log.csv", "c", scenario="lane_change_1")
    assert (log["mode"], log["states"], log["controllers"]) == ("log", "measured", None)


def test_the_passive_car_is_run_for_a_report_alone_and_changes_nothing(tmp_path, monkeypatch):
    plain, saved = (vd.run("braking_step_240", SHORT, out=out) for out in (None, tmp_path / "a"))
    assert (plain.baseline, saved.baseline.name) == (None, "passive")
    assert (plain.metrics, plain.checks, plain.notes) == (saved.metrics, saved.checks, saved.notes)
    passive = vd.run("braking_step_240", SHORT | {"chassis_lq.mode": "passive"}, out=tmp_path / "b")
    assert passive.baseline is None and passive.metrics == saved.baseline.metrics
    assert report_of(plain.save_report(tmp_path / "c").parent) == report_of(saved.folder)
    monkeypatch.setattr("vd_runner.reporting.BRIEF", 0.5)
    assert not vd.run("braking_step_240", SHORT, out=tmp_path / "d", record=False).baseline


@pytest.mark.parametrize(
    ("variant", "note", "shown"),
    [
        ("[chassis_lq.mode=no]", "does not fit", False),
        ("[chassis.period=0.1, chassis.step=0.1]", "ends early", True),
    ],
)
def test_a_passive_variant_that_fails_leaves_the_verdict_alone(variant, note, shown):
    scenario = load_scenario("braking_step_240", [f"variants.passive={variant}"])
    result = with_passive(scenario, run("braking_step_240"))
    assert result.verdict == "pass" and note in result.run.notes[-1]
    assert bool(result.baseline) == shown


def test_a_ghost_that_spins_does_not_flatten_the_runs_own_line():
    time = np.linspace(0, 1, 11)
    own, near, far = (
        [Figure("Side slip", "deg", [Line("car", time, k * time)])] for k in (1, 2, 90)
    )
    assert "y_range" not in plots_of(with_ghost(own, near, "passive"))[0]
    (plot,) = plots_of(with_ghost(own, far, "passive"))
    assert plot["y_range"][1] < 3 and "90 deg" in plot["remark"]


def test_the_header_tells_of_tuning_and_faults_and_of_no_steering_that_the_car_lacks():
    fault = "chassis.fault={actuator: brake_fl, kind: dead, time: 0.1}"
    changes = ("vehicle=hatch", "duration=0.2", "chassis_lq.friction_share=0.3", fault)
    facts = about(run("lane_change_1", *changes).run)
    assert [each["node"] for each in facts["controllers"]] == ["chassis_lq", "traction_limiter"]
    (entry,) = header_of(facts)["Settings"]
    assert "chassis_lq.friction_share = 0.3" in entry.details[0]
    assert "chassis.fault.actuator = brake_fl" in entry.details[0]
    assert "initial_speed" not in entry.details[0]
