format: 1
extends: lane_change_1
description: One small pulse of steering at 80 km/h, after which nothing should happen.
duration: 12
nodes:
  driver: {path: {shape: none}, steering: [[1, 0], [1.2, 0.05], [1.4, 0]], hold_speed: 22.222}
analyses: {lane_change: null, manoeuvre: {least_steering: 0.5 deg}}
checks: {cone_margin: null}
