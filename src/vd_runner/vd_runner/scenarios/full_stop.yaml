format: 1
extends: lane_change_1
description: A full brake pedal from 100 km/h, with the steering held straight.
duration: 25
nodes:
  driver: {path: {shape: none}, acceleration: [[1, 0], [1.1, -30]]}
  chassis: {initial_speed: 27.778}
analyses:
  lane_change: null
  disturbance: {time: 1}
checks:  # the project's own
  cone_margin: null
  side_slip_peak_deg: null  # it means little as the car comes to rest
  slide_peak_deg: {max: 5}
  speed_after_braking: {max: 0.5}
  stopping_distance_pct: {max: 110}
  stop_friction_use_pct: {min: 90}
