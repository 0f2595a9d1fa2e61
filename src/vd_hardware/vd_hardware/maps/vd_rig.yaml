format: 1
description: A steering rig at 1 kHz, on CAN FD.
dbc: vd.dbc
frames:
  CMD_RIG:
    direction: send
    <<: &fast
      period: 0.001
      bit_rate_switch: true
      counter: COUNTER
      checksum: {signal: CHECKSUM, algorithm: crc8_j1850}
    signals:
      TORQUE_RING: command/rig.torque[0]
      TORQUE_MAIN: command/rig.torque[1]
      OFFSET_RING: command/rig.offset[0]
      OFFSET_MAIN: command/rig.offset[1]
      OFFSET_RATE_RING: command/rig.offset_rate[0]
      OFFSET_RATE_MAIN: command/rig.offset_rate[1]
      STIFFNESS_RING: command/rig.stiffness[0]
      STIFFNESS_MAIN: command/rig.stiffness[1]
      DAMPING_RING: command/rig.damping[0]
      DAMPING_MAIN: command/rig.damping[1]
      ENGAGE: command/rig.engage
  RIG:
    <<: *fast
    signals:
      HAND_ANGLE: state/steering.hand_angle
      PINION_ANGLE: [command/steer.angle, state/steering.pinion_angle]
      RING_ANGLE: state/steering.ring_angle
      HAND_TORQUE: state/steering.hand_torque
      LOAD_TORQUE: state/steering.load_torque
      RING_TORQUE: state/steering.ring_torque
      MAIN_TORQUE: state/steering.main_torque
