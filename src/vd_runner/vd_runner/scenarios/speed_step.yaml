format: 1
description: "Saitoh and Hori's speed pattern from rest to 10 m/s."
duration: 10
vehicle: inoue_ev
nodes:
  driver:
    speed: [[1, 0], [1, 10]]
  wheel_slip: {surface: dry, running_resistance: true}
  speed_pattern: {acceleration_limit: 2, jerk_limit: 1, jerk_rate_limit: 2}
variants:
  ramp: [speed_pattern.shape=ramp]
  pattern: [speed_pattern.shape=pattern]
baseline: ramp
analyses:
  speed_tracking: {}
checks:
  pattern_duration: {min: 7.48, max: 7.52}
  speed_error_peak: {max: 0.1}
  jerk_peak: {max: 1.5}
