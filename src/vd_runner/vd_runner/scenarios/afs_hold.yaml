format: 1
description: "Aoki's bench test: the wheel is held at 90 deg while a pattern steers from 2 s."
duration: 6
nodes:
  driver:
    steering: [[0, 0], [0.8, 1.5708]]
  steering_rig: {}
  afs: {mode: two_dof, source: pattern, pattern: 2, start: 2}
variants:
  angle_only: [afs.mode=angle_only]
  variable_assist: [afs.mode=variable_assist]
  reference_model: [afs.mode=reference_model]
  hybrid: [afs.mode=hybrid]
  two_dof: [afs.mode=two_dof]
analyses:
  reaction_force: {}
checks:
  hand_deviation_deg: {max: 2}
  pinion_error_deg: {max: 2}
