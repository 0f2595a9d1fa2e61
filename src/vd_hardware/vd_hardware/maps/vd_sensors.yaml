format: 1
description: The commands of `vd`, with raw sensors in place of the car's state.
extends: vd
frames:
  HEAVE: null
  ATTITUDE: null
  RIDE_RATES: null
  ACCELERATION: null
  MOTION: null
  WHEEL_LOAD: null
  WHEEL_FRICTION: null
  WHEEL_STEER: null
  WHEEL_SLIP: null
  STEERING: null
  SPIN_REAR:
    signals:
      SPIN_RL: sensors/wheels.spin[2]
      SPIN_RR: sensors/wheels.spin[3]
  SPIN_FRONT:
    signals:
      SPIN_FL: sensors/wheels.spin[0]
      SPIN_FR: sensors/wheels.spin[1]
  IMU_FORCE:
    <<: &checked {counter: COUNTER, checksum: {signal: CHECKSUM, algorithm: crc8_j1850}}
    signals:
      FORCE_X: sensors/imu.linear_acceleration.x
      FORCE_Y: sensors/imu.linear_acceleration.y
      FORCE_Z: sensors/imu.linear_acceleration.z
  IMU_RATE:
    <<: *checked
    signals:
      RATE_X: sensors/imu.angular_velocity.x
      RATE_Y: sensors/imu.angular_velocity.y
      RATE_Z: sensors/imu.angular_velocity.z
  STEERING_SENSOR:
    <<: *checked
    signals:
      PINION_ANGLE: sensors/steering.pinion_angle
  RIDE_HEIGHT:
    <<: *checked
    signals:
      STROKE_FL: sensors/suspension.stroke[0]
      STROKE_FR: sensors/suspension.stroke[1]
      STROKE_RL: sensors/suspension.stroke[2]
      STROKE_RR: sensors/suspension.stroke[3]
