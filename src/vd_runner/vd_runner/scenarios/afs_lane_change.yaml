# Section 3.5.3 gives the speed, the dry road and the time of the slip. The rest is chosen.
format: 1
description: A lane change at 50 km/h in which the rear tyres lose grip for 0.2 s.
duration: 6
vehicle: compact
nodes:
  driver:
    sine: {amplitude: 1.38, frequency: 0.4, start: 1.3}  # 3.5 m to the left, without the slip
    acceleration: 0
  chassis:
    initial_speed: 13.889
    road:
      patches: [{friction: 0.1, axle: rear, time: [1.9, 2.1]}]
  steering_rig:
    arm: {grip: 30, damping: 1, anticipation: 0.4}
  afs: {mode: two_dof, source: yaw_rate, road_feel: 0.3}
variants:
  no_afs: [afs.source=none]
  yaw_rate: [afs.source=yaw_rate]
  d_star: [afs.source=d_star]
baseline: no_afs
analyses:
  lane_keeping: {centre: 3.5, start: 3.8}
checks:
  lane_margin: {min: 0}
