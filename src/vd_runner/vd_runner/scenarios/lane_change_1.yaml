format: 1
extends: full_vehicle
description: The double lane change after ISO 3888-1, at 80 km/h.
duration: null
least_duration: 8
nodes:
  driver: {speed: [], acceleration: 0}
  chassis:
    initial_speed: 22.222
    road: {friction: 1}
  speed_pattern: null
