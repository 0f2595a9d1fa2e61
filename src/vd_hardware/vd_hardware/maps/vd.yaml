format: 1
description: The suite's own frames.
dbc: vd.dbc
frames:
  CMD_DRIVE:
    <<: &send
      direction: send
      <<: &checked {counter: COUNTER, checksum: {signal: CHECKSUM, algorithm: crc8_j1850}}
    signals:
      DRIVE_FL: command/wheels.drive_torque[0]
      DRIVE_FR: command/wheels.drive_torque[1]
      DRIVE_RL: command/wheels.drive_torque[2]
      DRIVE_RR: command/wheels.drive_torque[3]
  CMD_BRAKE:
    <<: *send
    signals:
      BRAKE_FL: command/wheels.brake_torque[0]
      BRAKE_FR: command/wheels.brake_torque[1]
      BRAKE_RL: command/wheels.brake_torque[2]
      BRAKE_RR: command/wheels.brake_torque[3]
  CMD_STEER:
    <<: *send
    signals:
      STEER_ANGLE: command/steer.angle
  CMD_SUSPENSION:
    <<: *send
    signals:
      FORCE_FL: command/actuators.suspension_force[0]
      FORCE_FR: command/actuators.suspension_force[1]
      FORCE_RL: command/actuators.suspension_force[2]
      FORCE_RR: command/actuators.suspension_force[3]
  CMD_AERO:
    <<: *send
    signals:
      RUDDER_FRONT: command/actuators.rudder_angle[0]
      RUDDER_REAR: command/actuators.rudder_angle[1]
      WING_FRONT: command/actuators.wing_angle[0]
      WING_REAR: command/actuators.wing_angle[1]
  CMD_REAR_STEER:
    <<: *send
    signals:
      REAR_STEER: command/actuators.rear_steer
      DEPLOYMENT: command/actuators.deployment
  HEAVE:
    <<: *checked
    signals:
      HEAVE: state/chassis.heave
  ATTITUDE:
    <<: *checked
    signals:
      SIDE_SLIP: state/chassis.side_slip
      ROLL: state/chassis.roll
      PITCH: state/chassis.pitch
  RIDE_RATES:
    <<: *checked
    signals:
      ROLL_RATE: state/chassis.roll_rate
      PITCH_RATE: state/chassis.pitch_rate
      HEAVE_RATE: state/chassis.heave_rate
  ACCELERATION:
    <<: *checked
    signals:
      AX: state/chassis.ax
      AY: state/chassis.ay
      AZ: state/chassis.az
  MOTION:
    <<: *checked
    signals:
      VX: state/chassis.vx
      VY: state/chassis.vy
      YAW_RATE: state/chassis.yaw_rate
  WHEEL_LOAD:
    <<: *checked
    signals:
      LOAD_FL: state/wheels.load[0]
      LOAD_FR: state/wheels.load[1]
      LOAD_RL: state/wheels.load[2]
      LOAD_RR: state/wheels.load[3]
  WHEEL_FRICTION:
    <<: *checked
    signals:
      FRICTION_FL: state/wheels.friction[0]
      FRICTION_FR: state/wheels.friction[1]
      FRICTION_RL: state/wheels.friction[2]
      FRICTION_RR: state/wheels.friction[3]
  WHEEL_STEER:
    <<: *checked
    signals:
      STEER_FL: state/wheels.steer_angle[0]
      STEER_FR: state/wheels.steer_angle[1]
      STEER_RL: state/wheels.steer_angle[2]
      STEER_RR: state/wheels.steer_angle[3]
  WHEEL_SLIP:
    <<: *checked
    signals:
      SLIP_FL: state/wheels.slip_ratio[0]
      SLIP_FR: state/wheels.slip_ratio[1]
      SLIP_RL: state/wheels.slip_ratio[2]
      SLIP_RR: state/wheels.slip_ratio[3]
  SPIN_REAR:
    <<: *checked
    signals:
      SPIN_RL: state/wheels.spin[2]
      SPIN_RR: state/wheels.spin[3]
  SPIN_FRONT:
    <<: *checked
    signals:
      SPIN_FL: state/wheels.spin[0]
      SPIN_FR: state/wheels.spin[1]
  STEERING:
    <<: *checked
    signals:
      HAND_ANGLE: state/steering.hand_angle
      PINION_ANGLE: state/steering.pinion_angle
      HAND_TORQUE: state/steering.hand_torque
