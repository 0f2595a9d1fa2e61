"""What the 14-DOF car publishes."""

from math import atan, sqrt

from vd_core.car.driveline import CREEP_SPEED, slip_ratio
from vd_core.car.tyre import peak_friction
from vd_core.engine.lanes import each_wheel, summed, where
from vd_core.msg import ChassisActuators, ChassisState, Odometry, SteeringState, WheelState
from vd_core.numerics import clip
from vd_core.orientation import body_rates, into_body
from vd_core.vehicle import Vehicle, axle_of
from vd_plant.chassis.corners import aligning_torque
from vd_plant.chassis.state import Config, Forces, Motion, State
from vd_plant.odometry import write_pose, write_twist
from vd_plant.tyres.parking import scrub_torque


def write_chassis(config: Config, state: State, out: ChassisState) -> None:
    car, motion = config.car, state.motion
    out.vx, out.vy, out.yaw_rate = motion.vx, motion.vy, motion.yaw_rate
    out.side_slip = atan(motion.vy / max(abs(motion.vx), CREEP_SPEED))
    out.ax, out.ay = state.forces.total.x / car.mass, state.forces.total.y / car.mass
    out.az = state.rate.heave_rate - (state.forces.lightening if config.line.steps > 0 else 0.0)
    out.roll, out.pitch, out.heave = motion.roll, motion.pitch, motion.heave
    out.roll_rate, out.pitch_rate = motion.roll_rate, motion.pitch_rate
    out.heave_rate = motion.heave_rate


def write_wheels(car: Vehicle, state: State, out: WheelState) -> None:
    for wheel in each_wheel():
        corner, spin = state.forces.corners[wheel], state.motion.spin[wheel]
        out.spin[wheel] = spin
        out.slip_ratio[wheel] = slip_ratio(corner.radius * spin, corner.forward_speed)
        forward = max(abs(corner.forward_speed), CREEP_SPEED)
        out.slip_angle[wheel] = atan(-corner.lateral_speed / forward)
        out.load[wheel] = corner.load
        out.force_x[wheel], out.force_y[wheel] = corner.force_x, corner.force_y
        force = sqrt(corner.force_x**2 + corner.force_y**2)
        out.load_rate[wheel] = force / where(corner.load > 0.0, corner.load, 1.0)
        axle, shafts = axle_of(car, wheel), state.forces.shafts
        out.friction[wheel] = peak_friction(axle.tyre, corner.load) * state.forces.friction[wheel]
        out.steer_angle[wheel], out.stroke[wheel] = corner.steer, corner.stroke - axle.sag
        out.road_height[wheel] = state.motion.road_height[wheel]
        out.torque[wheel] = shafts.drive[wheel] + shafts.coupling[wheel]


def write_steering(car: Vehicle, forces: Forces, out: SteeringState) -> None:
    kingpin_moment = 0.0
    for wheel in each_wheel():
        trailing = car.steering.caster_trail * forces.corners[wheel].force_y
        moment = trailing - aligning_torque(car, forces, wheel)
        kingpin_moment += summed(where(wheel < 2, moment, 0.0))
    for front in range(2):
        if forces.twist[front] != 0.0:
            load, friction = forces.corners[front].load, forces.friction[front]
            kingpin_moment += scrub_torque(car.front.tyre, load, friction, forces.twist[front])
    out.hand_angle = out.pinion_angle = forces.pinion_angle
    out.load_torque = kingpin_moment / car.steering.ratio
    out.hand_torque = out.load_torque / (1.0 + car.steering.assist)


def write_actuators(motion: Motion, out: ChassisActuators) -> None:
    out.rear_steer, out.deployment = motion.rear_steer, clip(motion.deployment, 0.0, 1.0)
    for wheel in each_wheel():
        out.suspension_force[wheel] = motion.suspension_force[wheel]
    for end in range(2):
        out.rudder_angle[end] = motion.rudder_angle[end]
        out.wing_angle[end] = motion.wing_angle[end]


def write_odometry(car: Vehicle, motion: Motion, out: Odometry) -> None:
    position = (motion.x, motion.y, car.cg_height + motion.heave)
    write_pose(out, position, (motion.roll, motion.pitch, motion.yaw))
    turning = (motion.roll_rate, motion.pitch_rate, motion.yaw_rate)
    velocity = into_body((motion.vx, motion.vy, motion.heave_rate), motion.roll, motion.pitch)
    write_twist(out, velocity, body_rates(turning, motion.roll, motion.pitch))
