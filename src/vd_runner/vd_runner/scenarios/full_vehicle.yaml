format: 1
description: All four controllers on one car; speed up, change lane twice on a wet road, and stop.
duration: 14
vehicle: compact
nodes:
  driver:
    speed: [[0, 20], [7.5, 20], [7.5, 0]]
    path: {shape: iso3888_1}
  chassis:
    initial_speed: 17
    road: {friction: 0.7}
  steering_rig:
    arm: {grip: 60, damping: 1.5, anticipation: 0.4}
  speed_pattern: {acceleration_limit: 4, jerk_limit: 6, jerk_rate_limit: 30}
  chassis_lq: {allocation: grip}
  afs:
    source: allocation
    road_feel: 0.3
    feedback: {gain: 0.7, inertia: 0}
  traction_limiter: {}
variants:
  passive: [chassis_lq.mode=passive, traction_limiter.enabled=false]
  controlled: []
analyses:
  lane_change: {course: iso3888_1}
  chatter: {}
checks:
  yaw_chatter_dps: {max: 0.5}
  cone_margin: {min: 0}
  side_slip_peak_deg: {max: 5}
