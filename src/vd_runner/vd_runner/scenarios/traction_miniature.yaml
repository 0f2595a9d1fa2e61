# The paper gives neither the torque nor the friction; both are chosen.
format: 1
extends: traction_ramp
description: "Inoue's model car at constant torque, running from vinyl onto paper."
duration: 5
vehicle: miniature
nodes:
  driver: {torque: 0.05}
  wheel_slip:
    surface: wet
    changes: [{distance: 4.5, surface: {B: 8, C: 1.64, D: 0.15, E: -0.1}}]
analyses:
  traction: {start: 3.5}
