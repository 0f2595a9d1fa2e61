"""The four corners of the 14-DOF chassis: where each wheel is, how it slips, and how it spins.

Compiled, each function works on all four wheels at once; see `vd_core.engine.lanes`.
"""

from math import sqrt

from vd_core.car.alignment import toe_steer, wheel_lean
from vd_core.car.brush_tyre import brush_forces, sliding_slip
from vd_core.car.tyre import longitudinal_stiffness
from vd_core.car.tyre_properties import (
    TyreProperties,
    is_mf6,
    relaxation_lengths,
    rolling_torque,
)
from vd_core.engine.compiler import not_inlined
from vd_core.engine.lanes import any_of, each_wheel, summed, where
from vd_core.numerics import clip, cos_sin
from vd_core.vehicle import (
    Vehicle,
    axle_of,
    radius_at,
    side_of,
    static_load,
    wheel_position,
)
from vd_plant.chassis.state import Config, Corner, Forces, Motion
from vd_plant.tyres import magic_formula
from vd_plant.tyres.contact import effective_slip, settling_speed, spin_acceleration


def locate(car: Vehicle, forces: Forces, motion: Motion, wheel: int) -> None:
    """Suspension stroke, tyre load, steer angle and lean (Mori's eqs 9, 12, 13, 16 and 17)."""
    axle, corner = axle_of(car, wheel), forces.corners[wheel]
    x, y = wheel_position(car, wheel)
    height, rate = motion.hub_height[wheel], motion.hub_rate[wheel]
    corner.stroke = motion.heave - x * motion.pitch + y * motion.roll - height
    corner.stroke_rate = motion.heave_rate - x * motion.pitch_rate + y * motion.roll_rate - rate
    lifted, lifting = height - motion.road_height[wheel], rate - forces.road_rate[wheel]
    pressed = static_load(car, wheel) - axle.tyre.vertical_stiffness * lifted
    damped = max(0.0, pressed - axle.tyre.vertical_damping * lifting)
    corner.load = where(pressed > 0.0, damped, 0.0)
    toe = toe_steer(car, wheel, corner.stroke)
    steered = where(wheel < 2, forces.front_steer[wheel % 2], motion.rear_steer)
    corner.steer = steered + toe + motion.compliance_steer[wheel // 2]
    corner.lean = wheel_lean(car, wheel, corner.stroke, motion.roll)
    corner.radius = radius_at(car, wheel, corner.load, motion.spin[wheel])


def aim(car: Vehicle, forces: Forces, motion: Motion, wheel: int) -> None:
    """The speed of the contact patch, along the wheel and across it."""
    corner, (x, y) = forces.corners[wheel], wheel_position(car, wheel)
    sway = car.sprung_mass / car.mass * car.roll_arm * motion.roll_rate
    ahead, left = motion.vx - y * motion.yaw_rate, motion.vy + x * motion.yaw_rate + sway
    corner.cosine, corner.sine = cos_sin(corner.steer)
    corner.forward_speed = corner.cosine * ahead + corner.sine * left
    corner.lateral_speed = corner.cosine * left - corner.sine * ahead


def _tir(car: Vehicle, wheel: int) -> TyreProperties:
    """In a step it is never None: a tyre with no file has all its coefficients zero."""
    return axle_of(car, wheel).tyre.tir  # type: ignore[return-value]


def _is_magic(car: Vehicle, wheel: int) -> bool:
    return _tir(car, wheel).fnomin > 0.0


def slip(config: Config, forces: Forces, motion: Motion, rate: Motion, wheel: int) -> None:
    """The slip that the tyre feels (eq 10)."""
    tyre, tir = axle_of(config.car, wheel).tyre, _tir(config.car, wheel)
    corner = forces.corners[wheel]
    low = max(config.low_speed[wheel // 2], forces.low_speed[wheel])
    tread, speed = corner.radius * motion.spin[wheel], corner.forward_speed
    rolling, along, across = max(abs(speed), abs(tread)), 0.0, tyre.relaxation_length
    # A leaning tyre pushes the way it leans, as if it slipped; at rest it does not.
    sideways = tyre.camber_ratio * corner.lean * abs(speed) - corner.lateral_speed
    magic = _is_magic(config.car, wheel)
    if any_of(magic):
        rolling = where(magic, abs(speed), rolling)
        sideways = where(magic, -corner.lateral_speed, sideways)
        along, sideways_length = relaxation_lengths(tir, corner.load, corner.lean)
        across = where(magic, sideways_length, across)
    corner.relaxation = where(along > 0.0, min(along, across), across)
    corner.slip_x, rate.tread_x[wheel] = effective_slip(
        motion.tread_x[wheel], tread - speed, rolling, low, along
    )
    corner.slip_y, rate.tread_y[wheel] = effective_slip(
        motion.tread_y[wheel], sideways, rolling, low, across
    )


@not_inlined
def _magic_torque(car: Vehicle, forces: Forces, wheel: int) -> float:
    road = forces.friction[wheel] * axle_of(car, wheel).tyre.grip
    speed = forces.corners[wheel].forward_speed
    return magic_formula.aligning_torque(_tir(car, wheel), forces.magic[wheel], road, speed)


@not_inlined
def _magic(car: Vehicle, forces: Forces, wheel: int) -> None:
    tyre, corner = axle_of(car, wheel).tyre, forces.corners[wheel]
    corner.force_x, corner.force_y = magic_formula.forces(
        _tir(car, wheel),
        forces.magic[wheel],
        side_of(wheel),
        corner.load,
        forces.friction[wheel] * tyre.grip,
        corner.slip_x,
        corner.slip_y,
        corner.lean,
        corner.forward_speed,
    )
    if any_of(tyre.moments):
        corner.aligning_torque = _magic_torque(car, forces, wheel)


def grip(car: Vehicle, forces: Forces, wheel: int) -> None:
    """The tyre's forces, in the wheel's frame."""
    tyre, corner = axle_of(car, wheel).tyre, forces.corners[wheel]
    if any_of(_is_magic(car, wheel)):
        _magic(car, forces, wheel)
    brush = tyre.from_file == 0.0
    if any_of(brush):
        force_x, force_y, torque = brush_forces(
            tyre, corner.load, forces.friction[wheel], corner.slip_x, corner.slip_y
        )
        corner.force_x = where(brush, force_x, corner.force_x)
        corner.force_y = where(brush, force_y, corner.force_y)
        corner.aligning_torque = where(brush, torque, corner.aligning_torque)


def _rolling_torque(car: Vehicle, corner: Corner, wheel: int) -> float:
    tir, torque = _tir(car, wheel), car.rolling_resistance * corner.load * corner.radius
    by_file = axle_of(car, wheel).tyre.rolls_by_file * tir.qsy1
    if any_of(by_file):
        own = rolling_torque(tir, corner.load, corner.force_x, corner.forward_speed, corner.lean)
        return where(by_file, own, torque)
    return torque


def roll_wheel(car: Vehicle, forces: Forces, motion: Motion, rate: Motion, wheel: int) -> None:
    """What the tyre's forces do to the car, and to the wheel's spin (eq 11)."""
    corner, (x, y) = forces.corners[wheel], wheel_position(car, wheel)
    push = corner.cosine * corner.force_x - corner.sine * corner.force_y
    corner.side_force = corner.sine * corner.force_x + corner.cosine * corner.force_y
    axle, shafts = axle_of(car, wheel), forces.shafts
    twisting = where(axle.tyre.moments, corner.aligning_torque, 0.0)
    forces.total.x += summed(push)
    forces.total.y += summed(corner.side_force)
    forces.total.yaw += summed(x * corner.side_force - y * push + twisting)
    rate.road_height[wheel] = forces.road_rate[wheel]
    corner.rolling_torque = _rolling_torque(car, corner, wheel)
    shafts.drive[wheel] = motion.drive_torque[wheel] - forces.withheld[wheel]
    shafts.free[wheel] = shafts.drive[wheel] - corner.radius * corner.force_x
    shafts.most_friction[wheel] = motion.brake_torque[wheel] + corner.rolling_torque
    rate.spin[wheel] = spin_acceleration(
        axle.wheel_inertia, motion.spin[wheel], shafts.free[wheel], shafts.most_friction[wheel]
    )


def aligning_torque(car: Vehicle, forces: Forces, wheel: int) -> float:
    """In N m. Where only the steering feels a Magic Formula tyre's, it is worked out only here."""
    torque = forces.corners[wheel].aligning_torque
    unknown = _is_magic(car, wheel) & (axle_of(car, wheel).tyre.moments == 0)
    if any_of(unknown):
        return where(unknown, _magic_torque(car, forces, wheel), torque)
    return torque


def keep_stable(config: Config, forces: Forces) -> None:
    """A tyre that load has stiffened far past its nominal value needs a higher low speed."""
    for wheel in each_wheel():
        corner, axle = forces.corners[wheel], axle_of(config.car, wheel)
        stiffness = longitudinal_stiffness(axle.tyre, corner.load)
        corner.settling_speed = settling_speed(stiffness, corner.radius, axle.wheel_inertia)
        forces.low_speed[wheel] = max(config.low_speed[wheel // 2], corner.settling_speed / 2.0)


def _peak_slip(car: Vehicle, forces: Forces, wheel: int) -> float:
    """About where a Magic Formula tyre's longitudinal force stops rising."""
    tir, corner = _tir(car, wheel), forces.corners[wheel]
    friction: float = (
        forces.friction[wheel] * axle_of(car, wheel).tyre.grip * abs(tir.pdx1) * tir.lmux
    )
    stiffness = longitudinal_stiffness(axle_of(car, wheel).tyre, corner.load)
    return 2.0 * friction * corner.load / max(stiffness, 1e-9)


def release_treads(car: Vehicle, forces: Forces, motion: Motion) -> None:
    """Near rest a tread deflects only until it slides, so a skid leaves no wound-up spring."""
    for wheel in each_wheel():
        tyre, corner = axle_of(car, wheel).tyre, forces.corners[wheel]
        spare = max(0.0, abs(corner.forward_speed) - 5.0)
        limit = sliding_slip(tyre, corner.load, forces.friction[wheel]) + spare
        peaked = _is_magic(car, wheel) & (is_mf6(_tir(car, wheel)) | (tyre.peaked > 0))
        if any_of(peaked):
            # Wound up past its longitudinal peak, the tread would feed a rocking of the car.
            rising, tread = spare + _peak_slip(car, forces, wheel), motion.tread_x[wheel]
            motion.tread_x[wheel] = where(peaked, clip(tread, -rising, rising), tread)
        deflection = sqrt(motion.tread_x[wheel] ** 2 + motion.tread_y[wheel] ** 2)
        sliding = deflection > limit
        if any_of(sliding):
            motion.tread_x[wheel] *= where(sliding, limit / deflection, 1.0)
            motion.tread_y[wheel] *= where(sliding, limit / deflection, 1.0)
