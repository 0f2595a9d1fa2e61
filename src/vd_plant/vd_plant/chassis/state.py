"""The records of the 14-DOF chassis."""

from typing import Annotated

from vd_core.engine.lanes import side_by_side
from vd_core.msg import EnergyState
from vd_core.profile import Profile
from vd_core.records import PerAxle, PerWheel, Record, Shape, dtype_of
from vd_core.roads.line import RoadLine
from vd_core.vehicle import Vehicle
from vd_plant.commands import Delays, Transit
from vd_plant.driveline.differentials import Shafts
from vd_plant.tyres.magic_formula import Working
from vd_plant.world.road import Road
from vd_plant.world.roughness import Tracks
from vd_plant.world.wind import Wind


class Config(Record):
    car: Vehicle
    period: float
    step: float  # the given one; if it is chosen in each period, the usual one at low speed
    substeps: int  # of that length in a period
    chooses_step: bool
    fastest_mode: float  # of those that do not change as the car moves, in 1/s
    frozen_speed: bool
    road: Road
    tracks: Tracks
    rough: bool
    uneven: bool
    wind: Wind
    fault: int  # the failing actuator's place in the motion, or -1
    faulty: int  # how many numbers from there; the wheels of one motor fail together
    fault_time: float
    stuck: bool
    low_speed: PerAxle
    clutches: bool
    delays: Delays
    grades: Profile
    line: RoadLine


class Motion(Record):
    """All that is integrated. Heights are measured from the static position."""

    x: float
    y: float
    yaw: float
    vx: float
    vy: float
    yaw_rate: float
    roll: float
    pitch: float
    heave: float
    roll_rate: float
    pitch_rate: float
    heave_rate: float
    distance: float  # travelled
    road_height: PerWheel
    hub_height: PerWheel
    hub_rate: PerWheel
    spin: PerWheel
    tread_x: PerWheel
    tread_y: PerWheel
    compliance_steer: PerAxle
    drive_torque: PerWheel
    brake_torque: PerWheel
    suspension_force: PerWheel
    rear_steer: float
    rudder_angle: PerAxle
    wing_angle: PerAxle
    deployment: float


class Corner(Record):
    """What follows from the motion at one wheel."""

    stroke: float
    stroke_rate: float
    steer: float
    load: float
    radius: float  # rolling
    rolling_torque: float
    settling_speed: float  # at which its spin would settle in 1 ms, under this load
    forward_speed: float  # of the hub, in the wheel's frame
    lateral_speed: float
    cosine: float  # of the steer angle
    sine: float
    relaxation: float  # the shorter of its lengths, or 0 if it has none
    slip_x: float
    slip_y: float
    force_x: float  # in the wheel's frame
    force_y: float
    aligning_torque: float
    lean: float  # to the left
    side_force: float  # in the car's frame


class Load(Record):
    """Forces and moments on the car. Roll is about the roll axis, and pitch about the ground."""

    x: float
    y: float
    z: float
    roll: float
    pitch: float
    yaw: float


class Conditions(Record):
    """All that the forces depend on besides the motion. It is held over a step."""

    friction: PerWheel  # of the road under each wheel
    road_rate: PerWheel  # at which it rises under each wheel
    low_speed: PerWheel  # the least that each tyre's load allows
    front_steer: PerAxle  # left and right, from the steering linkage
    gravity_x: float  # along the road's axes
    gravity_y: float
    lightening: float  # what the slope takes off gravity
    wind_x: float  # along the car's axes
    wind_y: float


class Forces(Conditions):
    corners: Annotated[list[Corner], side_by_side(dtype_of(Corner))]
    total: Load
    failed: bool
    magic: Annotated[list[Working], side_by_side(dtype_of(Working))]
    pinion_angle: float  # that `front_steer` follows from
    twist: PerAxle  # of the front contact patches
    withheld: PerWheel  # of the motion's drive torque, by limits of power and speed
    shafts: Shafts
    air_power: float  # that the air gives the car
    progress: float  # along the road's centre line


class State(Record):
    motion: Motion
    rate: Motion  # of that motion, under those forces
    work: Annotated[list[Motion], Shape(2)]
    forces: Forces
    conditions: Conditions  # in which the forces were worked out
    energy: EnergyState
    transit: Transit
