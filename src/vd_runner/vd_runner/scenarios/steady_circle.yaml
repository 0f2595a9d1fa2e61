format: 1
extends: full_vehicle
description: A 100 m circle at slowly rising speed, after ISO 4138.
duration: 90
nodes:
  driver:
    speed: [[5, 8], [90, 27]]
    path: {shape: circle, radius: 100}
  chassis:
    initial_speed: 8
    road: {friction: 1}
analyses:
  lane_change: null
  steady_circle: {start: 6, low: 2.5, high: 5}  # above the speed at which control has faded in
checks:  # the project's own
  cone_margin: null
  understeer_deg_g: {min: 0}
