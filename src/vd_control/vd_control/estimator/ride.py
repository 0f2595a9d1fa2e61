"""Roll, pitch, heave and tyre loads, from ride-height sensors or else from a static balance."""

from vd_control.estimator.foresight import Foresight, look_ahead
from vd_core.car.suspension import spring_force
from vd_core.msg import ChassisState, Vector3
from vd_core.numerics import GRAVITY, lag_share
from vd_core.records import PerWheel, Record
from vd_core.vehicle import Vehicle, axle_of, side_of, static_load, wheel_position

LEVELLING = 0.15  # s over which the gyros' angles are drawn to those of the strokes
HEAVE_BANDWIDTH = 6.0  # rad/s; below this the strokes give heave, and above it the accelerometer


class Ride(Record):
    roll: float
    pitch: float
    heave: float
    heave_rate: float
    stroke: PerWheel
    load: PerWheel
    rolling: Foresight
    pitching: Foresight
    heaving: Foresight


def balance_strokes(
    car: Vehicle, ride: Ride, ay: float, loads: tuple[float, float, float], active: PerWheel
) -> None:
    """The strokes at which springs and bars carry the lift, pitch and roll `loads`."""
    lift, moment, rolling = loads
    rolling += car.sprung_mass * car.roll_arm * (ay + GRAVITY * ride.roll)
    stiffness = 0.0
    for wheel in range(4):
        axle, y = axle_of(car, wheel), wheel_position(car, wheel)[1]
        rolling += y * active[wheel]
        stiffness += axle.spring * y * y + axle.anti_roll_bar / 2.0
    for wheel in range(4):
        on_axle = (
            car.rear.distance * lift - moment if wheel < 2 else car.front.distance * lift + moment
        )
        force = (on_axle / car.wheelbase + active[wheel] + active[wheel ^ 1]) / 2.0
        roll = wheel_position(car, wheel)[1] * rolling / stiffness
        ride.stroke[wheel] = force / axle_of(car, wheel).spring + roll


def update_ride(
    car: Vehicle, ride: Ride, rates: Vector3, ay: float, az: float, active: PerWheel, dt: float
) -> None:
    """Strokes give the springs' forces, those the tyres' deflection, and both the body's place."""
    front = rear = roll = 0.0
    for wheel in range(4):
        axle, stroke = axle_of(car, wheel), ride.stroke[wheel]
        bar = axle.anti_roll_bar * (stroke - ride.stroke[wheel ^ 1]) / axle.track**2
        sprung = static_load(car, wheel) / GRAVITY - axle.unsprung_mass
        link = (
            2.0
            * ay
            * (sprung * axle.roll_centre + axle.unsprung_mass * car.wheel_radius)
            / axle.track
        )
        extra = active[wheel] + spring_force(axle, stroke) - bar - side_of(wheel) * link
        ride.load[wheel] = max(0.0, static_load(car, wheel) + extra)
        height = stroke - extra / axle.tyre.vertical_stiffness
        roll += side_of(wheel) * height / (2.0 * axle.track)
        front, rear = (front + height / 2.0, rear) if wheel < 2 else (front, rear + height / 2.0)

    share = lag_share(dt, LEVELLING)
    ride.roll += dt * rates.x + share * (roll - ride.roll)
    ride.pitch += dt * rates.y + share * ((rear - front) / car.wheelbase - ride.pitch)
    error = (car.rear.distance * front + car.front.distance * rear) / car.wheelbase - ride.heave
    ride.heave += dt * (ride.heave_rate + 2.0 * HEAVE_BANDWIDTH * error)
    ride.heave_rate += dt * (az + HEAVE_BANDWIDTH**2 * error)


def write_ride(
    car: Vehicle,
    ride: Ride,
    rates: Vector3,
    ay: float,
    active: PerWheel,
    latency: float,
    dt: float,
    out: ChassisState,
) -> None:
    """The rates are carried over the latency by the `active` suspension's forces."""
    lift = pitching = 0.0
    rolling = car.sprung_mass * car.roll_arm * ay
    for wheel in range(4):
        x, y = wheel_position(car, wheel)
        force = active[wheel]
        lift, rolling, pitching = lift + force, rolling + y * force, pitching - x * force
    out.roll, out.pitch, out.heave = ride.roll, ride.pitch, ride.heave
    out.roll_rate = look_ahead(
        ride.rolling, rates.x, rolling / car.effective_roll_inertia, latency, dt
    )
    out.pitch_rate = look_ahead(ride.pitching, rates.y, pitching / car.pitch_inertia, latency, dt)
    out.heave_rate = look_ahead(ride.heaving, ride.heave_rate, lift / car.sprung_mass, latency, dt)
