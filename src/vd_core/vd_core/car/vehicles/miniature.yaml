# [I] is section 4.3 of Inoue et al. (2013). All other numbers are chosen.
format: 1
description: Inoue's 2 kg front-driven model car, for the wheel_slip plant.
mass: 2.17  # [I]
wheel_radius: 0.02  # [I]
width: 0.18
cg_height: 0.04
roll_inertia: 0.004
pitch_inertia: 0.012
yaw_inertia: 0.015
front: &axle
  distance: 0.1
  track: 0.15
  unsprung_mass: 0.1
  wheel_inertia: 4e-5  # half of a small motor behind [I]'s 3.7:1 gear, and a wheel
  spring: 1000
  damper: 10
  tyre: {stiffness: 50, nominal_load: 5, vertical_stiffness: 10000}
  motor: {lag: 0.005, rate: 100, low: -0.1, high: 0.1}
  brake: {rate: 1, low: 0, high: 0}
rear:
  <<: *axle
  wheel_inertia: 5e-6
  motor: {rate: 1, low: 0, high: 0}
steering: {ratio: 1}
aero: {frontal_area: 0.01, drag_coefficient: 1}
