format: 1
extends: traction_ramp
description: The torque ramp, with the road turning from wet to snow at 7 s.
nodes:
  wheel_slip:
    changes: [{time: 7, surface: snow}]
analyses:
  traction: {start: 7}
