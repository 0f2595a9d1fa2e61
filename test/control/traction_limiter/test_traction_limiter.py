import numpy as np
import pytest

from helpers import metrics, run, values, wheels

OFF, SEEK = "traction_limiter.enabled=false", "traction_limiter.mode=peak_seeking"
SLIP = np.linspace(1e-4, 0.9, 90_000)
WET = 0.65 * np.sin(1.64 * np.arctan(8 * SLIP + 0.1 * (8 * SLIP - np.arctan(8 * SLIP))))
BALANCING_TORQUE = WET * 0.26 * 6000 * (1 - SLIP + 21.1 / 0.26**2 / 1000) / (1 - SLIP)  # eq 7


@pytest.mark.parametrize(("overrides", "slip", "speed"), [([OFF], 0.756, 30.75), ([], 0.236, 34.8)])
def test_the_papers_ramp(overrides, slip, speed):
    found = metrics("traction_ramp", *overrides)
    assert (found["slip_end"], found["speed_end"]) == pytest.approx((slip, speed), rel=2e-3)


def test_slip_jumps_at_the_torque_of_eq_7():
    fold = BALANCING_TORQUE[SLIP < 0.4].max()
    below, above = (
        metrics(
            "traction_ramp", OFF, f"driver.torque=[[0, 0], [0.1, {share * fold}]]", "duration=30"
        )
        for share in (0.995, 1.01)
    )
    assert below["slip_end"] == pytest.approx(
        SLIP[np.argmax(0.995 * fold < BALANCING_TORQUE)], abs=0.003
    )
    assert above["slip_end"] > 0.5


def test_the_paper_alone_is_eq_12():
    result = run("traction_ramp", "traction_limiter.guard=false", "traction_limiter.gain=1.3")
    slip = values(result, "state/wheels.slip_ratio[0]")[-1]
    expected = (1 + 21.1 / 0.26**2 / 1000 - slip) / (1 - slip) * 1.3 * np.sqrt(0.3 - slip) * 2500
    assert wheels(result, "command/wheels.drive_torque")[:, -1].sum() == pytest.approx(expected)


@pytest.mark.parametrize("surface", ["dry", "wet", "snow", "ice"])
@pytest.mark.parametrize("mode", ["limit", "peak_seeking"])
@pytest.mark.parametrize(("torque", "speed"), [(5000, 0), (-9000, 20), (-9000, -8)])
def test_slip_holds_and_torque_never_exceeds_the_request(surface, mode, torque, speed):
    result = run(
        "traction_ramp", f"wheel_slip.surface={surface}", f"traction_limiter.mode={mode}",
        f"driver.torque={torque}", f"wheel_slip.initial_speed={speed}",
    )  # fmt: skip
    assert result.metrics["slip_peak"].value <= 0.3
    for name in ("drive_torque", "brake_torque"):
        given, asked = (
            wheels(result, f"command/wheels.{name}"),
            wheels(result, f"driver/command/wheels.{name}"),
        )
        assert np.all(given >= -1e-9) and np.all(given <= asked[:, :1] + 1e-9)


@pytest.mark.parametrize("period", [0.001, 0.01])
def test_slip_holds_through_a_change_of_road(period):
    assert metrics("traction_road_change", f"traction_limiter.period={period}")["slip_peak"] <= 0.3


@pytest.mark.parametrize("friction", [0.1, 1.0])
@pytest.mark.parametrize(("torque", "speed"), [(4000, 0), (-9000, 8)])
def test_slip_holds_on_the_full_car_and_it_still_stops(friction, torque, speed):
    road = f"chassis.road={{patches: [], friction: {friction}}}"
    found = metrics(
        "traction_split",
        road,
        f"driver.torque={torque}",
        f"chassis.initial_speed={speed}",
        "duration=12",
    )
    assert found["slip_peak"] <= 0.3
    assert torque > 0 or abs(found["speed_end"]) < 1e-3


@pytest.mark.parametrize(
    "surface",
    ["wet", "snow", "ice", "{B: 25, C: 1.7, D: 0.3, E: 0}", "{B: 5, C: 1.8, D: 0.3, E: 0}"],
)
def test_the_search_finds_the_peak_wherever_it_is(surface):
    assert metrics("traction_ramp", SEEK, f"wheel_slip.surface={surface}")["friction_use_pct"] >= 98


def test_a_light_request_passes_unchanged_on_any_car():
    result = run("traction_split", "chassis.road.patches=[]", "chassis.initial_speed=10")
    assert not wheels(result, "status/traction.torque_cut")[:, 100:].any()


def test_wheel_slip_conserves_momentum():
    result = run("traction_ramp", OFF)
    impulse = np.trapezoid(wheels(result, "state/wheels.torque").sum(0), dx=0.002) / 0.26
    momentum = (
        1000 * values(result, "state/chassis.vx")[-1]
        + 21.1 / 0.26 * values(result, "state/wheels.spin[0]")[-1]
    )
    assert momentum == pytest.approx(impulse, rel=1e-5)


def test_the_surface_changes_at_its_distance():
    result = run("traction_miniature")
    first = np.argmax(values(result, "state/wheels.friction[0]") == 0.15)
    assert values(result, "odom.pose.pose.position.x")[first] == pytest.approx(4.5, abs=0.02)
