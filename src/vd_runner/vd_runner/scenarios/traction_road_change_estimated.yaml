format: 1
extends: traction_road_change
description: The change from wet to snow on noisy sensors and the estimator.
nodes:
  sensors: {suspension: false}
  estimator: {}
analyses:
  estimation: {}
