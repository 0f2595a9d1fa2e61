format: 1
extends: lane_change_1
description: A 20 m/s gust over 30 m at 100 km/h, while the driver keeps the lane.
duration: 5
nodes:
  driver:
    path: {shape: straight}
  chassis:
    initial_speed: 27.778
    wind:
      gusts: [{cross: 20, x: [27.8, 57.8]}]
analyses:
  lane_change: null
  disturbance: {time: 1, window: 2}
checks:  # the project's own
  cone_margin: null
  drift: {max: 0.9}  # what a 3.5 m lane leaves to each side
