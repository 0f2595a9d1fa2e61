format: 1
extends: braking_step_240
description: The same steering and braking from 240 km/h, with the speed really falling.
nodes:
  chassis: {frozen_speed: false}
# Nothing settles while the speed falls, so the whole run is judged in place of the step.
analyses: {step_response: null, manoeuvre: {least_steering: 2 deg}}
checks:
  yaw_overshoot_pct: null
  yaw_error_pct: null
  step_roll_deg: null
  step_pitch_deg: null
  yaw_error_rms_dps: {max: 0.5}
  side_slip_peak_deg: {max: 1}
