format: 1
extends: braking_step_240
description: "Mori's steering step in a 0.3 g braking turn, with speed frozen at 120 km/h."
nodes:
  driver:
    # 30 deg, then a step of 10 deg
    steering: [[0, 0], [1, 0.524], [6, 0.524], [6, 0.699]]
  chassis:
    initial_speed: 33.333
