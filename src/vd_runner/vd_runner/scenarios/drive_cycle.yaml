format: 1
description: The 14-DOF car follows a drive cycle; give your own as driver.cycle=FILE.
vehicle: compact
nodes:
  driver: {cycle: town_cycle.csv}
  chassis: {period: 0.01}
  speed_pattern: {acceleration_limit: 3, jerk_limit: 2, jerk_rate_limit: 8}
variants:
  ramp: [speed_pattern.shape=ramp]
  pattern: [speed_pattern.shape=pattern]
baseline: ramp
analyses:
  speed_tracking: {}
checks:
  cycle_error_kmh: {max: 2}
  creep_mm: {max: 1}
  roll_back_mm: {max: 5}
