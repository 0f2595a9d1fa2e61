rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 0
  duration:
    nanoseconds: 600000000
  message_count: 732
  topics_with_message_count:
  - topic_metadata:
      name: /command/steer
      type: vd_msgs/msg/SteerCommand
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_ab899f3d47ff9639b3c2c5bfc73bac25f60b846ce6ae671ad66e6cfa958c1d49
    message_count: 61
  - topic_metadata:
      name: /command/wheels
      type: vd_msgs/msg/WheelCommand
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_9699418e758b209148c0856593694bdad6941bf7c40aa0022dccd538c733b343
    message_count: 61
  - topic_metadata:
      name: /state/chassis
      type: vd_msgs/msg/ChassisState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_d287c41e8c84c7d67b67e538836e2e15939913c42dbedccc2e95e2262d4e4159
    message_count: 61
  - topic_metadata:
      name: /state/wheels
      type: vd_msgs/msg/WheelState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_11abd2e4e60578b7130213b633588354eb80141b28d8da0d6f9c714cff57516f
    message_count: 61
  - topic_metadata:
      name: /state/steering
      type: vd_msgs/msg/SteeringState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_8351a1e3833893c04419586a34e4a2f85f503bacdca1860e77ad859087795d6b
    message_count: 61
  - topic_metadata:
      name: /state/actuators
      type: vd_msgs/msg/ChassisActuators
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_175bc5e48c3cbd98e24b0bc4109cb05f7be908c410e97502b71d64d5ea883d3b
    message_count: 61
  - topic_metadata:
      name: /odom
      type: nav_msgs/msg/Odometry
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0
    message_count: 61
  - topic_metadata:
      name: /state/energy
      type: vd_msgs/msg/EnergyState
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_66c6eee44197ffd2d257fe33265a194bb2e74f4a51eb7e26c99e50618a2660b2
    message_count: 61
  - topic_metadata:
      name: /sensors/imu
      type: sensor_msgs/msg/Imu
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b
    message_count: 61
  - topic_metadata:
      name: /sensors/wheels
      type: vd_msgs/msg/WheelSensors
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_e90c1c0665ceb1ce8370df51b88403b76e9efb13f004d97d5ba7944d9db8c342
    message_count: 61
  - topic_metadata:
      name: /sensors/steering
      type: vd_msgs/msg/SteeringSensor
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_d43cda853f76a22cabf2613005b27b10a6176e7152cc1d4ad44b47fada5ab888
    message_count: 61
  - topic_metadata:
      name: /sensors/suspension
      type: vd_msgs/msg/SuspensionSensors
      serialization_format: cdr
      offered_qos_profiles:
      - history: keep_last
        reliability: reliable
        durability: transient_local
        depth: 16
        deadline:
          sec: 9223372036
          nsec: 854775807
        lifespan:
          sec: 9223372036
          nsec: 854775807
        liveliness: automatic
        liveliness_lease_duration:
          sec: 9223372036
          nsec: 854775807
        avoid_ros_namespace_conventions: false
      type_description_hash: RIHS01_9d3db863b06af3121b2b9a7568c38034a17dfb0d8ebf0f25f0ed126d13bd191d
    message_count: 61
  compression_format: ''
  compression_mode: ''
  relative_file_paths: [bag_0.mcap]
  files:
  - path: bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 0
    duration:
      nanoseconds: 600000000
    message_count: 732
  custom_data:
    vd_format: '1'
  ros_distro: jazzy
