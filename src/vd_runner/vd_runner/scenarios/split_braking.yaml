format: 1
extends: lane_change_1
description: Full braking from 80 km/h with the left wheels on snow, while the driver keeps the lane.
duration: 11
nodes:
  driver:
    acceleration: [[1, 0], [1.2, -9]]
    path: {shape: straight}
  chassis:
    road:
      patches: [{friction: 0.25, y: [0, 1000]}]
analyses:
  lane_change: null
  disturbance: {time: 1, window: 9}
checks:  # the project's own
  cone_margin: null
  side_slip_peak_deg: null  # it means little as the car comes to rest
  yaw_chatter_dps: {max: 3}  # a wheel may cross the edge of the snow
  yaw_rate_peak_dps: {max: 15}
  drift: {max: 0.9}
  speed_after_braking: {max: 0.5}
  stopping_distance_pct: {max: 160}  # to keep straight, the dry side cannot use all its grip
