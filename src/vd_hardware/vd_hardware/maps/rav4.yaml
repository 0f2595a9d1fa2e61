# For opendbc's toyota_2017.dbc, which is not part of vd: give it with --dbc.
format: 1
description: Listens to the steering, wheel speeds and motion of a 2017 Toyota RAV4.
wheel_radius: 0.362  # chosen, from the nominal size of a 225/65 R17 tyre
frames:
  STEER_ANGLE_SENSOR:
    signals:
      STEER_ANGLE: [state/steering.hand_angle, state/steering.pinion_angle]
      STEER_FRACTION: [state/steering.hand_angle, state/steering.pinion_angle]
  WHEEL_SPEEDS:
    signals:
      WHEEL_SPEED_FL: state/wheels.spin[0]
      WHEEL_SPEED_FR: state/wheels.spin[1]
      WHEEL_SPEED_RL: state/wheels.spin[2]
      WHEEL_SPEED_RR: state/wheels.spin[3]
  SPEED:
    checksum: {signal: CHECKSUM, algorithm: toyota}
    signals:
      SPEED: state/chassis.vx
  KINEMATICS:
    signals:
      YAW_RATE: state/chassis.yaw_rate
