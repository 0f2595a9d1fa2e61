"""Makes the car follow a planned speed (Saitoh and Hori, section 4), and holds it at a stop."""

from typing import Literal

from vd_control.speed_pattern.ports import Inputs, Outputs
from vd_core.car.aero import body_drag
from vd_core.car.driveline import apply_force, drive_range, running_resistance
from vd_core.car.motors import motor_of
from vd_core.msg import TractionStatus, WheelCommand
from vd_core.numerics import clip, lag_share
from vd_core.records import Record
from vd_core.schema import Model, setting
from vd_core.vehicle import Vehicle, axle_of, radius_of

STOPPED = 0.1  # m/s
MOST_LEAD = 0.1  # m/s^2 that feed-forward may add to make up for an actuator's lag
HOLD, HOLD_TIME = 3.0, 1.0  # m/s^2 of braking that holds the car, and s to build it


class Tracking(Model):
    mass: float = setting(
        0.0, "kg", "Nominal mass Mn; 0 uses the vehicle's mass plus its wheels' inertia.", ge=0
    )
    gain: float = setting(
        1.0, "1/s", "Acceleration for each m/s of speed error (Kp / Mn).", ge=0, le=50
    )
    compensation: Literal["none", "constant", "full"] = setting(
        "full",
        "",
        "Resistance that is fed forward: `constant` is rolling resistance, and `full` adds drag.",
    )
    observer: bool = setting(True, "", "Estimate and cancel the force of grade and model error.")
    observer_lag: float = setting(
        0.2, "s", "Time constant of each of the disturbance observer's two filter stages.", ge=0.02
    )

    @property
    def terms(self) -> float:
        return ("none", "constant", "full").index(self.compensation)


class Tracker(Record):
    started: bool
    speed: float  # at the last step
    force: float  # that the last command could give, less the resistance expected
    rough: float  # the observer's first stage
    disturbance: float
    hold: float  # how far the holding brake is on
    held_back: bool  # by the limiter or an actuator's range


def _deliverable(car: Vehicle, speed: float, command: WheelCommand) -> float:
    """The force of a command, within the actuators' ranges."""
    torque = 0.0
    for wheel in range(4):
        gearing = car.wheel_radius / radius_of(car, wheel)
        torque += gearing * min(command.drive_torque[wheel], drive_range(car, wheel, speed)[1])
        torque -= gearing * min(command.brake_torque[wheel], axle_of(car, wheel).brake.high)
    return torque / car.wheel_radius


def _cut(car: Vehicle, speed: float, command: WheelCommand, status: TractionStatus) -> float:
    """The force that the limiter took from what the actuators could have given."""
    torque = 0.0
    for wheel in range(4):
        axle, cut = axle_of(car, wheel), status.torque_cut[wheel]
        beyond = max(command.drive_torque[wheel] - drive_range(car, wheel, speed)[1], 0.0)
        beyond += max(command.brake_torque[wheel] - axle.brake.high, 0.0)
        torque += car.wheel_radius / radius_of(car, wheel) * (cut - clip(cut, -beyond, beyond))
    return torque / car.wheel_radius


def track(
    car: Vehicle,
    tracking: Tracking,
    mass: float,
    dt: float,
    tracker: Tracker,
    inputs: Inputs,
    outputs: Outputs,
) -> None:
    reference, command, chassis = outputs.reference, outputs.command, inputs.chassis
    speed = chassis.vx + chassis.ax * chassis.age  # or uneven arrivals would look like jerks
    cut = _cut(car, speed, command, inputs.traction)  # `command` is still the last one
    stopping = reference.speed < 1e-6 and reference.acceleration <= 0.0 and speed < STOPPED
    if tracking.observer and not tracker.started and abs(speed) < STOPPED:
        tracker.rough = tracker.disturbance = car.mass * chassis.ax  # the hill that it stands on
    if tracking.observer and tracker.started:
        # The observer sees the force that arrived, not that asked for, so it cannot wind up.
        unexplained = tracker.force - cut - mass * (speed - tracker.speed) / dt
        if (
            abs(speed) < STOPPED
        ):  # tyres that stand explain nothing, but an accelerometer feels the grade
            unexplained = car.mass * (chassis.ax - (speed - tracker.speed) / dt)
        share = lag_share(dt, tracking.observer_lag)
        tracker.rough += share * (unexplained - tracker.rough)
        tracker.disturbance += share * (tracker.rough - tracker.disturbance)

    resistance = running_resistance(car, reference.speed) if tracking.terms > 0 else 0.0
    if tracking.terms == 1:
        resistance -= body_drag(car.aero, reference.speed)
    actuator = car.front.brake if reference.acceleration < 0.0 else motor_of(car, 0)
    lead = clip((actuator.lag + dt / 2.0) * reference.jerk, -MOST_LEAD, MOST_LEAD)
    acceleration = reference.acceleration + lead + tracking.gain * (reference.speed - speed)
    force = mass * acceleration + resistance + tracker.disturbance
    building = dt / HOLD_TIME if tracker.started else 1.0
    tracker.hold = min(1.0, tracker.hold + building) if stopping else 0.0
    if stopping:
        force = -1.5 * abs(tracker.disturbance) - mass * HOLD * tracker.hold**3
    apply_force(car, force, speed, command)

    delivered = _deliverable(car, speed, command)
    tracker.held_back = abs(force - delivered) + abs(cut) > 1e-3 * mass
    tracker.force, tracker.speed, tracker.started = delivered - resistance, speed, True
    reference.disturbance = tracker.disturbance
