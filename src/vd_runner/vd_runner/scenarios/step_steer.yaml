format: 1
extends: sine_with_dwell
description: A steering step to 4 m/s² at 100 km/h, after ISO 7401.
duration: 60
nodes:
  steering_robot: {procedure: step_steer, speed: 27.778}
  chassis: {initial_speed: 27.778}
analyses:
  sine_with_dwell: null
  step_steer: {}
checks:  # the standard sets no limits; these are the project's own
  yaw_ratio_1000_pct: null
  yaw_ratio_1750_pct: null
  dwell_displacement: null
  dwell_completeness: null
  yaw_chatter_dps: {max: 0.5}
  ay_steady: {min: 3.9, max: 4.1}
  yaw_response_time: {max: 0.3}
  yaw_step_overshoot_pct: {max: 20}
