"""How the 14-DOF car gets through a period: in as few derivatives as its fastest mode allows.

A mode's rate is in 1/s, and its product with a step's length decides that step's error.
"""

from itertools import pairwise
from math import ceil, sqrt

from vd_core.car.actuator import Actuator
from vd_core.car.axle import Axle
from vd_core.car.curves import Curve
from vd_core.engine.lanes import each_wheel, greatest, where
from vd_core.errors import warn_once
from vd_core.vehicle import Vehicle
from vd_plant.chassis.state import Config, Forces, Motion
from vd_plant.driveline.differentials import has_clutches
from vd_plant.tyres.contact import BRAKE_GRAB_TIME, tread_mode

USUAL_STEP = 0.001  # s; the tyres' and actuators' models are made to be stable at this one
LONGEST_STEP = 0.0025  # s; a longer one would blur the moment at which a limit is met
SHORTEST_CHOSEN = 0.00005  # s; a run with a shorter one would seem to hang
SOUND_REACH = 1.5  # rate times length, beyond which a mode chatters
THIRD_ORDER_REACH, FOURTH_ORDER_REACH = 0.35, 0.7  # the most that rate times length may be
LOCKING = 0.5  # a wheel that turns at less than this share of the road's speed may stop at once


def _steepest(curve: Curve, rate: float) -> float:
    slopes = [abs((y1 - y0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairwise(curve or [])]
    return max(slopes, default=rate)


def _hop(axle: Axle) -> float:
    """Of a hub between its tyre and its suspension, with every spring at its stiffest."""
    stop = max(axle.bump_stop.stiffness, axle.rebound_stop.stiffness)
    springs = _steepest(axle.spring_curve, axle.spring) + 2 * axle.anti_roll_bar / axle.track**2
    stiffness = axle.tyre.vertical_stiffness + springs + stop
    damping = axle.tyre.vertical_damping + _steepest(axle.damper_curve, axle.damper)
    return max(sqrt(stiffness / axle.unsprung_mass), damping / axle.unsprung_mass)


def _compliance(car: Vehicle, axle: Axle) -> float:
    """Steer gives way to the side force, which falls as it does."""
    return (1 + 2 * axle.compliance_steer * axle.tyre.stiffness) / car.steering.compliance_lag


def _stiffest_part(car: Vehicle) -> tuple[float, str]:
    """The rate and the name of the fastest mode that does not give way to the step."""
    axles = {"front": car.front, "rear": car.rear}.items()
    return max(
        *((_hop(axle), f"{name} suspension") for name, axle in axles),
        *((_compliance(car, a), f"{n} compliance steer") for n, a in axles if a.compliance_steer),
    )


def usual_step(car: Vehicle, given: float) -> float:
    """The choice in each period takes no more steps than this one gives."""
    mode, part = _stiffest_part(car)
    step = given or min(USUAL_STEP, max(1 / mode, SHORTEST_CHOSEN))
    if step * mode > SOUND_REACH:
        warn_once(
            f"chassis: the {part} is too stiff for a step of {step:g} s, so the results may be "
            f"wrong; set chassis.step to {1 / mode:.2g} or less, or soften it"
        )
    return step


def fastest_fixed_mode(car: Vehicle) -> float:
    """Of the modes that do not depend on speed: wheel hop, compliance, lags and clutches."""
    axles, aero = (car.front, car.rear), car.aero
    actuators: list[Actuator] = [car.motor, car.rear_steer, car.suspension]
    actuators += [aero.rudder_actuator, aero.wing_actuator]
    actuators += [part for axle in axles for part in (axle.motor, axle.brake)]
    return max(
        _stiffest_part(car)[0],
        *(1 / max(part.lag, USUAL_STEP) for part in actuators if part.high > part.low),
        1 / BRAKE_GRAB_TIME if has_clutches(car) else 0.0,
    )


def _wheel_mode(forces: Forces, motion: Motion, wheel: int) -> float:
    """Of a wheel's spin against its tyre's slip stiffness, and of its tread's deflection."""
    corner = forces.corners[wheel]
    speed, tread = abs(corner.forward_speed), abs(corner.radius * motion.spin[wheel])
    low: float = forces.low_speed[wheel]
    settling = 1e3 * corner.settling_speed / max(speed, low)
    grabbing = where(tread < LOCKING * speed + low, 1.0 / BRAKE_GRAB_TIME, 0.0)
    relaxing = tread_mode(max(speed, tread), low, corner.relaxation)
    return max(max(settling, grabbing), relaxing)


def choose_steps(config: Config, forces: Forces, motion: Motion) -> tuple[int, bool]:
    """The number of steps in the coming period, and whether third order is enough for them."""
    usual = config.substeps
    if not config.chooses_step:
        return usual, False
    mode = config.fastest_mode
    for wheel in each_wheel():
        mode = max(mode, greatest(_wheel_mode(forces, motion, wheel)))
    reach = mode * config.period
    if not reach < usual * FOURTH_ORDER_REACH:
        return usual, False
    count = max(ceil(reach / FOURTH_ORDER_REACH), ceil(config.period / LONGEST_STEP - 1e-9))
    return count, reach < count * THIRD_ORDER_REACH
