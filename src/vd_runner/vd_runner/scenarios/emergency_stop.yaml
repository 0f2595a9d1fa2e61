format: 1
description: An emergency stop of the 14-DOF car from 90 km/h on a wet road.
duration: 9
vehicle: compact
nodes:
  driver:
    speed: 25
    emergency: [[1, 0], [1, 1]]
  chassis:
    initial_speed: 25
    road: {friction: 0.7}
  speed_pattern: {}
  traction_limiter: {mode: limit}
analyses:
  speed_tracking: {}
  traction: {start: 1}
  disturbance: {time: 1}
checks:
  slip_peak: {max: 0.3}
  speed_after_braking: {max: 0.5}
  stopping_distance_pct: {max: 150}  # the pattern limits the jerk and the deceleration
  speed_end: {min: -0.001, max: 0.001}
  creep_mm: {max: 1}
