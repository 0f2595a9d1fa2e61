format: 1
extends: speed_step
description: The driver asks for 15 m/s, then for 5 while still speeding up, then more gently for 9.
duration: 20
nodes:
  driver:
    speed: [[1, 0], [1, 15], [4.5, 15], [4.5, 5], [9, 5], [9, 9]]
    acceleration_limit: [[12, 2], [12, 0.6]]
checks:
  pattern_duration: null
  speed_end: {min: 8.98, max: 9.02}
