format: 1
extends: lane_change_1
description: The obstacle avoidance after ISO 3888-2, coasting from 55 km/h.
nodes:
  driver:
    acceleration: []
    path: {shape: iso3888_2}
  chassis: {initial_speed: 15.278}
analyses:
  lane_change: {course: iso3888_2}
