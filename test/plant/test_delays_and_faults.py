import numpy as np
import pytest

from helpers import run, values, wheels
from vd_core.errors import InputError
from vd_runner.scenario import load_scenario

STEP = (
    "driver={acceleration: [], torque: [[0.2, 0], [0.2, 500]], steering: [[0.2, 0], [0.2, 1]]}",
    "duration=0.5",
    "nodes.traction_limiter=null",
)
SENSED = ("lane_change_1", "nodes.sensors={}", "duration=3")


@pytest.mark.parametrize(
    ("delay", "late"),
    [("0.03", (0.03, 0.03)), ("{wheels: 0.05}", (0, 0.05)), ("{steer: 0.0101}", (0.01, 0))],
)
def test_a_command_arrives_whole_and_later(delay, late):
    prompt, delayed = (
        run("full_throttle", *STEP, f"chassis.command_delay={d}") for d in ("0", delay)
    )
    for name, seconds in zip(
        ("state/steering.pinion_angle", "state/wheels.torque[2]"), late, strict=True
    ):
        periods = round(seconds / 0.002)
        assert values(delayed, name)[periods:] == pytest.approx(
            values(prompt, name)[: 251 - periods]
        )


def test_the_actuators_and_the_wheel_slip_plant_have_it_too():
    for scenario, key, name in (
        ("braking_step_120", "chassis.command_delay.actuators", "state/actuators.deployment"),
        ("traction_ramp", "wheel_slip.command_delay", "state/wheels.torque[0]"),
    ):
        times = [run(scenario, f"{key}={d}", "duration=0.3").run.signals[name] for d in (0, 0.04)]
        prompt, late = (signal.time[np.argmax(signal.value > 0)] for signal in times)
        assert late - prompt == pytest.approx(0.04)


def test_a_delay_in_milliseconds_is_refused():
    with pytest.raises(InputError, match="is in s"):
        load_scenario("circuit", ["chassis.command_delay=20"]).check_setup()


@pytest.mark.parametrize("kind", ["stuck", "offset", "dropout"])
def test_a_sensor_fails_for_a_while_and_no_other_does(kind):
    fault = f"sensors.fault={{sensor: gyro_z, kind: {kind}, time: 2, duration: 0.5, offset: 0.1}}"
    sound, failed = run(*SENSED), run(*SENSED, fault)
    good, bad = (values(r, "sensors/imu.angular_velocity.z") for r in (sound, failed))
    expected = good.copy()
    expected[1000:1250] = {"stuck": good[999], "offset": good[1000:1250] + 0.1, "dropout": 0}[kind]
    assert (bad == expected).all() and (bad != good).any()
    assert (wheels(failed, "sensors/wheels.spin") == wheels(sound, "sensors/wheels.spin")).all()


def test_several_faults_and_a_whole_kind_of_sensor():
    result = run(
        *SENSED,
        "sensors.more_faults=[{sensor: wheel_speed, kind: dropout}, {sensor: steering, offset: 9}]",
    )
    assert not wheels(result, "sensors/wheels.spin").any()
    assert values(result, "sensors/steering.pinion_angle")[1:].min() > 5
    with pytest.raises(InputError, match="gyro_z"):
        run(*SENSED, "sensors.fault.sensor=gyroz")
    with pytest.raises(InputError, match="needs its sensor"):
        run(*SENSED, "sensors.fault.kind=dropout")
