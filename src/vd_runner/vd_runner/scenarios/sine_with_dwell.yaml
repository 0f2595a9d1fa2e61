format: 1
extends: lane_change_1
description: The stability control test after FMVSS 126, which is a series of ever harder swerves at 80 km/h.
duration: 1500  # at most: the robot ends the run
nodes:
  driver: null
  steering_robot: {procedure: sine_with_dwell, speed: 22.222}
  steering_rig:
    arm: {grip: 600, damping: 5, inertia: 0.01, lag: 0.003}  # the robot's motor
analyses:
  lane_change: null
  sine_with_dwell: {}
checks:
  cone_margin: null
  side_slip_peak_deg: null
  yaw_chatter_dps: {max: 3}  # beyond the limit of grip, the brakes come and go
  yaw_ratio_1000_pct: {max: 35}
  yaw_ratio_1750_pct: {max: 20}
  dwell_displacement: {min: standard}  # 1.83 m, or 1.52 m for a vehicle above 3500 kg
  dwell_completeness: {min: 0.98}
