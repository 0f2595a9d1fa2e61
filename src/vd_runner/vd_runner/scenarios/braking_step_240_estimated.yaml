format: 1
extends: braking_step_240
description: The braking turn at 240 km/h on noisy sensors and the estimator.
nodes:
  sensors: {}
  estimator: {}
analyses:
  estimation: {}
