"""The chassis node: the 14-DOF car, from actuator commands to state topics."""

from pydantic import field_validator

import vd_plant.car_topics as car_topics
import vd_plant.chassis.outputs as published
from vd_core.block import Block, topic
from vd_core.numerics import CLASSICAL, THIRD_ORDER, clip, runge_kutta
from vd_core.profile import profile, value_at
from vd_core.records import copy, flat, same
from vd_core.schema import setting
from vd_core.vehicle import Vehicle, axle_of, front_wheel_angle, radius_of
from vd_plant.car_parameters import CarParameters
from vd_plant.car_topics import Inputs
from vd_plant.chassis.corners import keep_stable, release_treads
from vd_plant.chassis.energy import meter
from vd_plant.chassis.faults import Fault, span_of
from vd_plant.chassis.model import actuator_rates, rates
from vd_plant.chassis.start import hold_on_hill, rolling
from vd_plant.chassis.state import Config, Forces, State
from vd_plant.chassis.stepping import choose_steps, fastest_fixed_mode, usual_step
from vd_plant.chassis.surroundings import read_heights, read_world
from vd_plant.commands import delays_of, pass_on
from vd_plant.driveline.differentials import has_clutches
from vd_plant.integration import SHORTEST_STEP, substeps
from vd_plant.tyres.contact import low_speed_of
from vd_plant.tyres.parking import twist_after
from vd_plant.world.road import Road
from vd_plant.world.roughness import Tracks, generate
from vd_plant.world.wind import Wind


class ChassisParameters(CarParameters):
    step: float = setting(
        0.0,
        "s",
        "Longest step of classical Runge-Kutta. At 0, it is chosen from the car's fastest mode.",
        ge=0,
        le=1.0,
    )
    initial_speed: float = setting(
        0.0, "m/s", "Speed at the start; negative in reverse.", ge=-150, le=150
    )
    frozen_speed: bool = setting(
        False, "", "Hold the speed constant, while forces and load transfer act as if it changed."
    )
    road: Road = Road()
    wind: Wind = Wind()
    fault: Fault = Fault()

    @field_validator("step")
    @classmethod
    def _is_long_enough(cls, step: float) -> float:
        if 0 < step < SHORTEST_STEP:
            raise ValueError(f"should be at least {SHORTEST_STEP:g} s, or 0 to have it chosen")
        return step


class Outputs(car_topics.Outputs):
    energy = topic("state/energy", optional=True)


def setup(parameters: ChassisParameters, car: Vehicle) -> tuple[Config, State]:
    count, length = substeps(parameters.period, usual_step(car, parameters.step))
    road, rough = parameters.road, parameters.road.roughness != "none"
    uneven = rough or bool(road.bumps)
    fault, faulty = span_of(parameters.fault, car)
    config = Config(
        car=car,
        period=parameters.period,
        step=length,
        substeps=count,
        chooses_step=not (parameters.step or uneven),  # the road's height is read once in a step
        fastest_mode=fastest_fixed_mode(car),
        frozen_speed=parameters.frozen_speed,
        road=road,
        rough=rough,
        uneven=uneven,
        tracks=generate(road.roughness, road.seed) if rough else Tracks(),
        wind=parameters.wind,
        fault=fault,
        faulty=faulty,
        fault_time=parameters.fault.time,
        stuck=parameters.fault.kind == "stuck",
        low_speed=[low_speed_of(axle_of(car, wheel), radius_of(car, wheel)) for wheel in (0, 2)],
        clutches=has_clutches(car),
        delays=delays_of(parameters.command_delay, parameters.period),
        grades=profile(parameters.grades),
        line=road.line(),
    )
    motion = rolling(car, parameters.initial_speed, config.line, road.start)
    if parameters.grades and parameters.initial_speed == 0:
        hold_on_hill(car, road.grade + value_at(config.grades, 0.0), motion)
    return config, State(motion=motion, forces=Forces(progress=road.start))


def _steer(config: Config, state: State, pinion_angle: float) -> None:
    car, forces = config.car, state.forces
    for wheel in range(2):
        angle = forces.front_steer[wheel]
        if pinion_angle != forces.pinion_angle:
            angle = front_wheel_angle(car, wheel, pinion_angle / car.steering.ratio)
        if car.front.tyre.moments:
            corner = forces.corners[wheel]
            speed = max(abs(corner.forward_speed), abs(corner.radius * state.motion.spin[wheel]))
            steered = angle - forces.front_steer[wheel]
            forces.twist[wheel] = twist_after(forces.twist[wheel], steered, speed * config.period)
        forces.front_steer[wheel] = angle
    forces.pinion_angle = pinion_angle


def _update_rate(config: Config, state: State) -> None:
    """The last derivative still holds, apart from the actuators', unless the conditions changed."""
    commands, forces = state.transit.arrived, state.forces
    if same(state.conditions, forces):
        actuator_rates(config, commands, forces, state.motion, state.rate)
        return
    rates(config, commands, forces, state.motion, state.rate)
    kept, present = flat(state.conditions), flat(forces)
    for i in range(len(kept)):
        kept[i] = present[i]


def _advance(config: Config, state: State) -> None:
    """Each step ends with the derivative that both the outputs and the next step need."""
    forces, motion, rate = state.forces, state.motion, state.rate
    given = (config, state.transit.arrived, forces)
    count, is_gentle = choose_steps(config, forces, motion)
    length = config.period / count
    for index in range(count):
        if config.uneven:
            read_heights(config, motion, forces, length)
        if config.uneven or index == 0:
            _update_rate(config, state)
        if is_gentle:
            runge_kutta(THIRD_ORDER, rates, given, motion, rate, state.work, length)
        else:
            runge_kutta(CLASSICAL, rates, given, motion, rate, state.work, length)
        release_treads(config.car, forces, motion)
        rates(*given, motion, rate)
        meter(config.car, forces, motion, length, state.energy)


def step(time: float, config: Config, state: State, inputs: Inputs, outputs: Outputs) -> None:
    car, forces, commands = config.car, state.forces, state.transit.arrived
    pass_on(config.delays, inputs, state.transit)
    lock = car.steering.hand_lock
    _steer(config, state, clip(commands.steer.angle, -lock, lock))
    forces.failed = config.fault >= 0 and time > config.fault_time
    read_world(config, time, state.motion, forces)
    keep_stable(config, forces)
    if time > 0.0:
        _advance(config, state)
    else:
        rates(config, commands, forces, state.motion, state.rate)
    published.write_chassis(config, state, outputs.chassis)
    published.write_wheels(car, state, outputs.wheels)
    published.write_steering(car, forces, outputs.steering)
    published.write_actuators(state.motion, outputs.actuators)
    published.write_odometry(car, state.motion, outputs.odom)
    copy(state.energy, outputs.energy)


BLOCK = Block("chassis", setup, step, plant=True)
