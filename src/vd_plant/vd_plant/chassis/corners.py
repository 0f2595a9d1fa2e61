"""The four corners of the 14-DOF chassis: where each wheel is, how it slips, and how it spins."""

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
    corner.load = max(0.0, pressed - axle.tyre.vertical_damping * lifting) if pressed > 0.0 else 0.0
    toe = toe_steer(car, wheel, corner.stroke)
    steered = forces.front_steer[wheel] if wheel < 2 else motion.rear_steer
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
    low = max(config.low_speed[wheel // 2], corner.low_speed)
    tread, speed = corner.radius * motion.spin[wheel], corner.forward_speed
    if _is_magic(config.car, wheel):
        rolling, sideways = abs(speed), -corner.lateral_speed
        along, across = relaxation_lengths(tir, corner.load, corner.lean)
    else:
        rolling, along, across = max(abs(speed), abs(tread)), 0.0, tyre.relaxation_length
        # A leaning tyre pushes the way it leans, as if it slipped; at rest it does not.
        sideways = tyre.camber_ratio * corner.lean * abs(speed) - corner.lateral_speed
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
    if tyre.moments:
        corner.aligning_torque = _magic_torque(car, forces, wheel)


def grip(car: Vehicle, forces: Forces, wheel: int) -> None:
    """The tyre's forces, in the wheel's frame."""
    tyre, corner = axle_of(car, wheel).tyre, forces.corners[wheel]
    if _is_magic(car, wheel):
        _magic(car, forces, wheel)
    else:
        corner.force_x, corner.force_y, corner.aligning_torque = brush_forces(
            tyre, corner.load, forces.friction[wheel], corner.slip_x, corner.slip_y
        )


def _rolling_torque(car: Vehicle, corner: Corner, wheel: int) -> float:
    tir = _tir(car, wheel)
    if axle_of(car, wheel).tyre.rolls_by_file and tir.qsy1 != 0.0:
        return rolling_torque(tir, corner.load, corner.force_x, corner.forward_speed, corner.lean)
    return car.rolling_resistance * corner.load * corner.radius


def roll_wheel(car: Vehicle, forces: Forces, motion: Motion, rate: Motion, wheel: int) -> None:
    """What the tyre's forces do to the car, and to the wheel's spin (eq 11)."""
    corner, (x, y) = forces.corners[wheel], wheel_position(car, wheel)
    push = corner.cosine * corner.force_x - corner.sine * corner.force_y
    corner.side_force = corner.sine * corner.force_x + corner.cosine * corner.force_y
    forces.total.x += push
    forces.total.y += corner.side_force
    forces.total.yaw += x * corner.side_force - y * push
    axle, shafts = axle_of(car, wheel), forces.shafts
    if axle.tyre.moments:
        forces.total.yaw += corner.aligning_torque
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
    if _is_magic(car, wheel) and not axle_of(car, wheel).tyre.moments:
        return _magic_torque(car, forces, wheel)
    return forces.corners[wheel].aligning_torque


def keep_stable(car: Vehicle, forces: Forces) -> None:
    """A tyre that load has stiffened far past its nominal value needs a higher low speed."""
    for wheel in range(4):
        corner, axle = forces.corners[wheel], axle_of(car, wheel)
        stiffness = longitudinal_stiffness(axle.tyre, corner.load)
        corner.low_speed = settling_speed(stiffness, corner.radius, axle.wheel_inertia) / 2.0


def _peak_slip(car: Vehicle, forces: Forces, wheel: int) -> float:
    """About where a Magic Formula tyre's longitudinal force stops rising."""
    tir, corner = _tir(car, wheel), forces.corners[wheel]
    friction = forces.friction[wheel] * axle_of(car, wheel).tyre.grip * abs(tir.pdx1) * tir.lmux
    stiffness = longitudinal_stiffness(axle_of(car, wheel).tyre, corner.load)
    return float(2.0 * friction * corner.load / max(stiffness, 1e-9))


def release_treads(car: Vehicle, forces: Forces, motion: Motion) -> None:
    """Near rest a tread deflects only until it slides, so a skid leaves no wound-up spring."""
    for wheel in range(4):
        tyre, corner = axle_of(car, wheel).tyre, forces.corners[wheel]
        spare = max(0.0, abs(corner.forward_speed) - 5.0)
        limit = sliding_slip(tyre, corner.load, forces.friction[wheel]) + spare
        if _is_magic(car, wheel) and (is_mf6(_tir(car, wheel)) or tyre.peaked):
            # Wound up past its longitudinal peak, the tread would feed a rocking of the car.
            rising = spare + _peak_slip(car, forces, wheel)
            motion.tread_x[wheel] = clip(motion.tread_x[wheel], -rising, rising)
        deflection = sqrt(motion.tread_x[wheel] ** 2 + motion.tread_y[wheel] ** 2)
        if deflection > limit:
            motion.tread_x[wheel] *= limit / deflection
            motion.tread_y[wheel] *= limit / deflection
