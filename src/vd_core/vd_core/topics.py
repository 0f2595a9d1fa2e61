"""The suite's topics and their types. Names are relative, so each car can have a namespace."""

TOPICS = {
    "state/chassis": "vd_msgs/msg/ChassisState",
    "state/wheels": "vd_msgs/msg/WheelState",
    "state/steering": "vd_msgs/msg/SteeringState",
    "state/actuators": "vd_msgs/msg/ChassisActuators",
    "state/energy": "vd_msgs/msg/EnergyState",
    "odom": "nav_msgs/msg/Odometry",
    "sensors/imu": "sensor_msgs/msg/Imu",
    "sensors/wheels": "vd_msgs/msg/WheelSensors",
    "sensors/steering": "vd_msgs/msg/SteeringSensor",
    "sensors/suspension": "vd_msgs/msg/SuspensionSensors",
    "command/steer": "vd_msgs/msg/SteerCommand",
    "command/wheels": "vd_msgs/msg/WheelCommand",
    "command/actuators": "vd_msgs/msg/ChassisActuators",
    "command/rig": "vd_msgs/msg/RigCommand",
    "request/afs": "vd_msgs/msg/SteerCommand",
    "reference/afs": "vd_msgs/msg/AfsReference",
    "request/speed": "vd_msgs/msg/SpeedRequest",
    "reference/speed": "vd_msgs/msg/SpeedReference",
    "status/traction": "vd_msgs/msg/TractionStatus",
    "status/estimate": "vd_msgs/msg/EstimateStatus",
    "status/test": "vd_msgs/msg/TestStatus",
    "reference/yaw": "vd_msgs/msg/YawReference",
    "reference/allocation": "vd_msgs/msg/Allocation",
    "status/arming": "vd_msgs/msg/Arming",
}
ARMING = "status/arming"

# A driver that publishes no state can advertise this topic, of any type, to keep simulations away.
HARDWARE = "hardware"
CAR_TOPICS = [
    HARDWARE,
    *(name for name in TOPICS if name.startswith(("state/", "sensors/", "odom"))),
]

# A run ends at the message on this topic whose last field is 1, or STALLED if the test gave up.
ENDING, STALLED = "status/test", 0.75
