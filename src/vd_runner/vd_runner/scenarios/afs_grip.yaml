format: 1
description: "How much of the differential angle reaches the road, by frequency (Aoki's figure 3.16)."
duration: 60
vehicle:
  extends: compact
  steering: {rig: {load_stiffness: 30, load_damping: 3}}  # Table 3.1
nodes:
  driver:
    period: 0.002
    differential_sine: {amplitude: 0.2, frequency: 0.05, end_frequency: 8, cycles: 85, start: 0.5}
  steering_rig:
    arm: {grip: 10, damping: 0.01, inertia: 0.001}  # as in the thesis, little but a spring
  afs: {mode: angle_only, source: topic}
variants:
  loose: [steering_rig.arm.grip=0.1]
  light: [steering_rig.arm.grip=1]
  firm: [steering_rig.arm.grip=10]
analyses:
  frequency_response:
    input: reference/afs.differential
    output: state/steering.pinion_angle
    low: 0.1
    high: 6
checks:
  gain_low: {min: 0.5}
