format: 1
description: "Mori's steering step in a 0.3 g braking turn, with speed frozen at 240 km/h."
duration: 10
vehicle: compact
nodes:
  driver:
    # 15 deg, then a step of 6.7 deg
    steering: [[0, 0], [1, 0.262], [6, 0.262], [6, 0.378]]
    acceleration: [[0, 0], [1, -2.943]]
  chassis:
    initial_speed: 66.667
    frozen_speed: true
  chassis_lq:
    mode: xyza
    design: refined
variants:
  passive: [chassis_lq.mode=passive]
  xyz: [chassis_lq.mode=xyz]
  xyza: [chassis_lq.mode=xyza]
analyses:
  step_response: {time: 6}
checks:
  yaw_overshoot_pct: {max: 20}
  yaw_error_pct: {max: 5}
  step_roll_deg: {max: 0.3}
  step_pitch_deg: {max: 0.15}
