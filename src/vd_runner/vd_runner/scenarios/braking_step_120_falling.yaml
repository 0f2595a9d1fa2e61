format: 1
extends: braking_step_240_falling
description: The same steering and braking from 120 km/h, with the speed really falling.
nodes:
  driver:
    steering: [[0, 0], [1, 0.524], [6, 0.524], [6, 0.699]]
  chassis:
    initial_speed: 33.333
