format: 1
extends: speed_step
description: Pedal travel sets the acceleration, and pedal rate the jerk.
duration: 22
nodes:
  driver:
    speed: []
    pedal: [[1, 0], [3, 0.5], [6, 0.5], [6.2, 0], [8, 0], [8.2, 0.9], [10, 0.9], [10.2, 0], [13, 0], [13.3, -0.9]]
  speed_pattern: {source: pedal, jerk_limit: 2, jerk_rate_limit: 8}
checks:
  pattern_duration: null
  jerk_peak: {max: 3}
  speed_end: {max: 0.001}
