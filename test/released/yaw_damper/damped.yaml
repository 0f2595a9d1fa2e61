format: 1
extends: braking_step_240
description: The braking turn with yaw_damper in place of chassis_lq.
nodes:
  chassis_lq: null
  yaw_damper: {block: yaw_damper}
variants: null
checks:  # it steers only, so the body still rolls and pitches
  yaw_overshoot_pct: {max: 100}
  yaw_error_pct: null
  step_roll_deg: null
  step_pitch_deg: null
