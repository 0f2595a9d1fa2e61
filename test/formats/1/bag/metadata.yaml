rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 0
  duration:
    nanoseconds: 1500000000
  message_count: 2265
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
    message_count: 151
  - topic_metadata:
      name: /driver/command/wheels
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
    message_count: 151
  - topic_metadata:
      name: /request/speed
      type: vd_msgs/msg/SpeedRequest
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
      type_description_hash: RIHS01_73fa9ddb41bb9a2accc5d53d1e1994ff6e07630613d2c36449c3fbcd99206e8c
    message_count: 151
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
    message_count: 151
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
      type_description_hash: RIHS01_4317aec306822778d7bbf506aa25cc7fa9fd7c0b271ee627782b69b3a6b163e1
    message_count: 151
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
    message_count: 151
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
    message_count: 151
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
    message_count: 151
  - topic_metadata:
      name: /speed_pattern/command/wheels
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
    message_count: 151
  - topic_metadata:
      name: /reference/speed
      type: vd_msgs/msg/SpeedReference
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
      type_description_hash: RIHS01_9a554e4718bbbf9af1a7388de522fc325a5b506d0650408bf757554dd42a8417
    message_count: 151
  - topic_metadata:
      name: /chassis_lq/command/wheels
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
    message_count: 151
  - topic_metadata:
      name: /command/actuators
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
    message_count: 151
  - topic_metadata:
      name: /reference/yaw
      type: vd_msgs/msg/YawReference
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
      type_description_hash: RIHS01_c04eb8c166df3ecaae79c96b62adde32a660d69ff47943c0d7cee2f676e46227
    message_count: 151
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
    message_count: 151
  - topic_metadata:
      name: /status/traction
      type: vd_msgs/msg/TractionStatus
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
      type_description_hash: RIHS01_dcda73be3821d7bcb0c97e0458d7aa41568dde2099fe2fd7c9627e5fb3ca2736
    message_count: 151
  compression_format: ''
  compression_mode: ''
  relative_file_paths: [bag_0.mcap]
  files:
  - path: bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 0
    duration:
      nanoseconds: 1500000000
    message_count: 2265
  custom_data:
    vd_format: '1'
  ros_distro: jazzy
