format: 1
extends: lane_change_1
description: A slowly tightening bend on snow at 80 km/h, steered far past what the road allows.
duration: 16
nodes:
  driver: {path: {shape: none}, steering: [[0.5, 0], [8.5, 1.2]]}
  chassis: {road: {friction: 0.3}}
analyses: {lane_change: null, manoeuvre: {least_steering: 10 deg}}
checks: {cone_margin: null}
