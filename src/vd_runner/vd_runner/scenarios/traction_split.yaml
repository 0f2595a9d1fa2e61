format: 1
extends: traction_ramp
description: A launch of the 14-DOF car with its left wheels on snow.
duration: 4
vehicle: compact
nodes:
  driver: {torque: 1200}
  wheel_slip: null
  traction_limiter: {mode: smooth}
  chassis:
    road:
      patches: [{friction: 0.2, y: [0, 100]}]
analyses:
  traction: {start: 1}
checks:
  side_slip_peak_deg: {max: 5}
