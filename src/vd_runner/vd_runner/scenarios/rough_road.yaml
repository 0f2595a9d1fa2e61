format: 1
extends: lane_change_1
description: Ride after ISO 2631-1, at 80 km/h on a class B road.
duration: 62
nodes:
  driver:
    path: {shape: straight}
  chassis:
    road: {roughness: B}
analyses:
  lane_change: null
  ride: {start: 2}
checks:  # the project's own
  cone_margin: null
  yaw_chatter_dps: {max: 1.5}  # the road itself shakes a light car
  ride_vertical_rms: {max: 0.8}
