"""Messages as a block's step sees them.

Generated from the .msg files; do not edit. To make it again:
python -m vd_core.ros.message_types
"""

from typing import Annotated, Any, Literal, Protocol, TypeVar, overload

from vd_core.records import Array, MessageRecord, Record, Shape


class ChassisState(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/ChassisState"
    vx: float
    """[m/s] forward speed"""
    vy: float
    """[m/s] speed to the left"""
    yaw_rate: float
    """[rad/s] positive turning left"""
    side_slip: float
    """[rad] atan(vy / |vx|)"""
    ax: float
    """[m/s^2] forward acceleration, as an accelerometer reads it"""
    ay: float
    """[m/s^2] acceleration to the left, as an accelerometer reads it"""
    az: float
    """[m/s^2] upward acceleration of the body, without gravity"""
    roll: float
    """[rad] positive right side down"""
    pitch: float
    """[rad] positive nose down"""
    heave: float
    """[m] height above the static position"""
    roll_rate: float
    """[rad/s]"""
    pitch_rate: float
    """[rad/s]"""
    heave_rate: float
    """[m/s]"""


class WheelState(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/WheelState"
    spin: Annotated[Array, Shape(4)]
    """[rad/s] positive rolling forwards"""
    slip_ratio: Annotated[Array, Shape(4)]
    """[1] (R spin - v) / max(|R spin|, |v|); positive driving"""
    slip_angle: Annotated[Array, Shape(4)]
    """[rad] positive when the tyre pushes left"""
    load: Annotated[Array, Shape(4)]
    """[N] vertical force"""
    force_x: Annotated[Array, Shape(4)]
    """[N] forward force of the road on the tyre"""
    force_y: Annotated[Array, Shape(4)]
    """[N] leftward force of the road on the tyre"""
    load_rate: Annotated[Array, Shape(4)]
    """[1] horizontal force over vertical force"""
    friction: Annotated[Array, Shape(4)]
    """[1] friction coefficient between this tyre and the road"""
    steer_angle: Annotated[Array, Shape(4)]
    """[rad] positive to the left"""
    stroke: Annotated[Array, Shape(4)]
    """[m] suspension travel, positive in rebound"""
    torque: Annotated[Array, Shape(4)]
    """[N m] motor torque that the wheel receives"""
    road_height: Annotated[Array, Shape(4)]
    """[m] of the road under the tyre, above its mean plane"""


class SteeringState(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/SteeringState"
    hand_angle: float
    """[rad] hand wheel"""
    pinion_angle: float
    """[rad] road-wheel angle times the steering ratio"""
    hand_torque: float
    """[N m] torque that the hands apply"""
    load_torque: float
    """[N m] torque at the pinion that holds the road wheels"""
    ring_angle: float
    """[rad] ring gear of a steering rig"""
    ring_torque: float
    """[N m] the ring motor's, from its current"""
    main_torque: float
    """[N m] the main motor's, at the pinion"""


class ChassisActuators(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/ChassisActuators"
    rear_steer: float
    """[rad] road-wheel angle, positive to the left"""
    suspension_force: Annotated[Array, Shape(4)]
    """[N] FL, FR, RL, RR; positive lifts the body"""
    rudder_angle: Annotated[Array, Shape(2)]
    """[rad] front, rear; positive pushes left"""
    wing_angle: Annotated[Array, Shape(2)]
    """[rad] front, rear; positive pushes down"""
    deployment: float
    """[1] how far the rudders and wings are out; 0 is stowed"""


class EnergyState(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/EnergyState"
    power: float
    """[W] drawn from battery or fuel now; negative when charging"""
    used: float
    """[J] drawn from battery or fuel"""
    recovered: float
    """[J] returned to the battery"""
    brakes: float
    """[J] burnt in the friction brakes"""
    driveline: float
    """[J] lost in motors, engines and differentials"""
    auxiliary: float
    """[J] drawn by the rest of the car"""
    rolling: float
    """[J] lost to rolling resistance"""
    slip: float
    """[J] lost as the tyres slip"""
    air: float
    """[J] given to the air"""
    climb: float
    """[J] stored as height"""


class Point(Record):
    x: float
    y: float
    z: float


class Quaternion(Record):
    x: float
    y: float
    z: float
    w: float


class Pose(Record):
    position: Point
    """[m]"""
    orientation: Quaternion
    """[1]"""


class PoseWithCovariance(Record):
    pose: Pose
    covariance: Annotated[Array, Shape(36)]


class Vector3(Record):
    x: float
    y: float
    z: float


class Twist(Record):
    linear: Vector3
    angular: Vector3


class TwistWithCovariance(Record):
    twist: Twist
    covariance: Annotated[Array, Shape(36)]


class Odometry(MessageRecord):
    TYPE_NAME = "nav_msgs/msg/Odometry"
    pose: PoseWithCovariance
    twist: TwistWithCovariance


class Imu(MessageRecord):
    TYPE_NAME = "sensor_msgs/msg/Imu"
    orientation: Quaternion
    """[1]"""
    orientation_covariance: Annotated[Array, Shape(9)]
    angular_velocity: Vector3
    """[rad/s]"""
    angular_velocity_covariance: Annotated[Array, Shape(9)]
    linear_acceleration: Vector3
    """[m/s^2]"""
    linear_acceleration_covariance: Annotated[Array, Shape(9)]


class WheelSensors(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/WheelSensors"
    spin: Annotated[Array, Shape(4)]
    """[rad/s] positive rolling forwards"""


class SteeringSensor(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/SteeringSensor"
    pinion_angle: float
    """[rad] road-wheel angle times the steering ratio"""


class SuspensionSensors(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/SuspensionSensors"
    stroke: Annotated[Array, Shape(4)]
    """[m] positive in rebound"""


class SteerCommand(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/SteerCommand"
    angle: float
    """[rad] hand-wheel angle, or pinion angle downstream of a steering rig"""


class WheelCommand(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/WheelCommand"
    drive_torque: Annotated[Array, Shape(4)]
    """[N m] motor, positive forwards"""
    brake_torque: Annotated[Array, Shape(4)]
    """[N m] friction brake, always against the wheel's spin"""


class RigCommand(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/RigCommand"
    torque: Annotated[Array, Shape(2)]
    """[N m]"""
    offset: Annotated[Array, Shape(2)]
    """[rad] from the hand wheel"""
    offset_rate: Annotated[Array, Shape(2)]
    """[rad/s]"""
    stiffness: Annotated[Array, Shape(2)]
    """[N m/rad]"""
    damping: Annotated[Array, Shape(2)]
    """[N m s/rad]"""
    engage: float
    """[1] up to 0.25 the motors are off and the gear is locked"""


class AfsReference(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/AfsReference"
    differential: float
    """[rad] pinion angle less hand-wheel angle"""
    assist: float
    """[1] the assist ratio in force"""
    model_share: float
    """[1] 1 while the hands feel the reference model alone"""
    disturbance: float
    """[N m] observed at the pinion"""


class SpeedRequest(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/SpeedRequest"
    speed: float
    """[m/s] target"""
    pedal: float
    """[1] accelerator travel, or brake travel as a negative number"""
    emergency: float
    """[1] above 0.5 asks for an emergency stop"""
    acceleration_limit: float
    """[m/s^2]"""
    jerk_limit: float
    """[m/s^3]"""
    jerk_rate_limit: float
    """[m/s^4]"""


class SpeedReference(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/SpeedReference"
    speed: float
    """[m/s]"""
    acceleration: float
    """[m/s^2]"""
    jerk: float
    """[m/s^3]"""
    target: float
    """[m/s] where the plan ends"""
    disturbance: float
    """[N] resistance that the model does not explain"""


class TractionStatus(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/TractionStatus"
    slip_limit: Annotated[Array, Shape(4)]
    """[1] the size of slip that it holds the wheel to"""
    torque_cut: Annotated[Array, Shape(4)]
    """[N m] forward torque requested, less that passed on"""


class EstimateStatus(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/EstimateStatus"
    ready: float
    """[1] 0 until the sensors have spoken, while every state reads zero"""
    latency: float
    """[s] age of the wheel speeds and forces"""
    speed_error: float
    """[m/s] by how much the speed may be off, while no wheel shows it"""
    side_slip_error: float
    """[rad] by how much the side slip may be off"""
    sliding: float
    """[1] 1 while the tyres do not answer as gripping ones would"""
    bank: float
    """[m/s^2] what the road's bank adds to the reading of ay"""
    friction_known: Annotated[Array, Shape(4)]
    """[1] 1 where a tyre has just shown its friction, 0 for a guess"""
    gyro_failed: float
    """[1] 1 while the wheel speeds stand in for the yaw rate sensor"""
    accelerometer_failed: float
    """[1] 1 while a model stands in for either of its axes"""
    steering_failed: float
    """[1] 1 while the steering angle does not fit the car's motion"""
    wheel_failed: Annotated[Array, Shape(4)]
    """[1] 1 while the axle's other wheel stands in for this sensor"""


class TestStatus(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/TestStatus"
    manoeuvre: float
    """[1] how many have begun"""
    reference_angle: float
    """[rad] the hand-wheel angle found for the set lateral acceleration"""
    finished: float
    """[1] 1 ends the run; 0.75 ends it as stalled"""


class YawReference(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/YawReference"
    yaw_rate: float
    """[rad/s] target"""
    yaw_moment: float
    """[N m] asked of the wheel torques"""
    authority: float
    """[1] 1 in full control, 0 when passive or faded out"""


class Allocation(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/Allocation"
    wanted: float
    """[N m] in all"""
    by_steering: float
    """[N m] front and rear steer, and rudders"""
    by_motors: float
    """[N m] motors that drive one wheel each"""
    by_brakes: float
    """[N m] slowing one side of the car, or letting off its other side"""
    front_steer: float
    """[rad] road-wheel angle that active front steering is to add"""
    in_charge: float
    """[1] 1 while it also keeps the car straight on split friction"""
    may_slide: Annotated[Array, Shape(4)]
    """[1] FL, FR, RL, RR; 1 lets a wheel be braked far past the slip limit"""


class Arming(MessageRecord):
    TYPE_NAME = "vd_msgs/msg/Arming"
    armed: float
    """[1] above 0.5 lets commands out"""
    since: float
    """[s] system time of the arming, which tells it from an earlier one"""


M = TypeVar("M", bound=MessageRecord)


class TypedTopic(Protocol):
    """The signature of `topic`, which gives each topic the class of its message."""

    @overload
    def __call__(
        self,
        name: Literal["state/chassis"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> ChassisState: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/ChassisState"],
        *,
        optional: bool = False,
    ) -> ChassisState: ...

    @overload
    def __call__(
        self,
        name: Literal["state/wheels"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> WheelState: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/WheelState"],
        *,
        optional: bool = False,
    ) -> WheelState: ...

    @overload
    def __call__(
        self,
        name: Literal["state/steering"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> SteeringState: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/SteeringState"],
        *,
        optional: bool = False,
    ) -> SteeringState: ...

    @overload
    def __call__(
        self,
        name: Literal["state/actuators", "command/actuators"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> ChassisActuators: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/ChassisActuators"],
        *,
        optional: bool = False,
    ) -> ChassisActuators: ...

    @overload
    def __call__(
        self,
        name: Literal["state/energy"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> EnergyState: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/EnergyState"],
        *,
        optional: bool = False,
    ) -> EnergyState: ...

    @overload
    def __call__(
        self,
        name: Literal["odom"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> Odometry: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["nav_msgs/msg/Odometry"],
        *,
        optional: bool = False,
    ) -> Odometry: ...

    @overload
    def __call__(
        self,
        name: Literal["sensors/imu"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> Imu: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["sensor_msgs/msg/Imu"],
        *,
        optional: bool = False,
    ) -> Imu: ...

    @overload
    def __call__(
        self,
        name: Literal["sensors/wheels"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> WheelSensors: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/WheelSensors"],
        *,
        optional: bool = False,
    ) -> WheelSensors: ...

    @overload
    def __call__(
        self,
        name: Literal["sensors/steering"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> SteeringSensor: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/SteeringSensor"],
        *,
        optional: bool = False,
    ) -> SteeringSensor: ...

    @overload
    def __call__(
        self,
        name: Literal["sensors/suspension"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> SuspensionSensors: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/SuspensionSensors"],
        *,
        optional: bool = False,
    ) -> SuspensionSensors: ...

    @overload
    def __call__(
        self,
        name: Literal["command/steer", "request/afs"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> SteerCommand: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/SteerCommand"],
        *,
        optional: bool = False,
    ) -> SteerCommand: ...

    @overload
    def __call__(
        self,
        name: Literal["command/wheels"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> WheelCommand: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/WheelCommand"],
        *,
        optional: bool = False,
    ) -> WheelCommand: ...

    @overload
    def __call__(
        self,
        name: Literal["command/rig"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> RigCommand: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/RigCommand"],
        *,
        optional: bool = False,
    ) -> RigCommand: ...

    @overload
    def __call__(
        self,
        name: Literal["reference/afs"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> AfsReference: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/AfsReference"],
        *,
        optional: bool = False,
    ) -> AfsReference: ...

    @overload
    def __call__(
        self,
        name: Literal["request/speed"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> SpeedRequest: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/SpeedRequest"],
        *,
        optional: bool = False,
    ) -> SpeedRequest: ...

    @overload
    def __call__(
        self,
        name: Literal["reference/speed"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> SpeedReference: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/SpeedReference"],
        *,
        optional: bool = False,
    ) -> SpeedReference: ...

    @overload
    def __call__(
        self,
        name: Literal["status/traction"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> TractionStatus: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/TractionStatus"],
        *,
        optional: bool = False,
    ) -> TractionStatus: ...

    @overload
    def __call__(
        self,
        name: Literal["status/estimate"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> EstimateStatus: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/EstimateStatus"],
        *,
        optional: bool = False,
    ) -> EstimateStatus: ...

    @overload
    def __call__(
        self,
        name: Literal["status/test"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> TestStatus: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/TestStatus"],
        *,
        optional: bool = False,
    ) -> TestStatus: ...

    @overload
    def __call__(
        self,
        name: Literal["reference/yaw"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> YawReference: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/YawReference"],
        *,
        optional: bool = False,
    ) -> YawReference: ...

    @overload
    def __call__(
        self,
        name: Literal["reference/allocation"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> Allocation: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/Allocation"],
        *,
        optional: bool = False,
    ) -> Allocation: ...

    @overload
    def __call__(
        self,
        name: Literal["status/arming"],
        type_name: Literal[""] = "",
        *,
        optional: bool = False,
    ) -> Arming: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: Literal["vd_msgs/msg/Arming"],
        *,
        optional: bool = False,
    ) -> Arming: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: type[M],
        *,
        optional: bool = False,
    ) -> M: ...

    @overload
    def __call__(
        self,
        name: str,
        type_name: str,
        *,
        optional: bool = False,
    ) -> Any: ...
