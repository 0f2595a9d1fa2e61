format: 1
description: "The loop of torque over angle in sinusoidal steering (Aoki, section 4.2)."
duration: 15
nodes:
  driver:
    sine: {amplitude: 1.5708, frequency: 0.2, cycles: 4}
  steering_rig: {}
  afs: {mode: angle_only, source: none}
variants:
  light_damping: [vehicle.steering.rig.load_damping=1]
  heavy_damping: [vehicle.steering.rig.load_damping=10]
analyses:
  torque_loop: {start: 5}
checks:
  loop_stiffness: {min: 1.8, max: 2.2}  # the load's 10 N m/rad over 1 + assist
