# [L] is from Leanza, Reina and Blanco-Claraco (2021), who credit Stanford for the measurements.
# [F] is fitted to their log by `vd fit`.
# All other numbers are chosen: no suspension or tyre data exist.
format: 1
description: A measured race car, fitted to its logged laps.
mass: 982  # [L]
cg_height: 0.448  # [F]
roll_inertia: 250
pitch_inertia: 1400
yaw_inertia: 1401  # [F]; [L] estimate 1605
wheel_radius: 0.32
width: 1.7
rolling_resistance: 0.015
front_brake_share: 0.602  # [F]
brake_imbalance: 0.080  # [F]: it pulls left under braking
front: &axle
  distance: 1.33  # [L]
  track: 1.35  # [L], for both axles
  unsprung_mass: 35
  wheel_inertia: 1.4
  spring: 45000
  damper: 3000
  anti_roll_bar: 45500  # [F]
  roll_centre: 0.05
  compliance_steer: 2.28e-6  # [F]
  toe: 0.0047  # [F]
  lift_coefficient: -0.272  # [F]
  tyre: &tyre
    stiffness: 50200  # [F]
    nominal_load: 2150
    load_sensitivity: 0.5  # [F], for both axles
    static_friction: 1.233  # [F]
    sliding_friction: 1.233  # [F]
    vertical_stiffness: 250000
    vertical_damping: 150
  motor: {rate: 1, low: 0, high: 0}
  brake: {lag: 0.02, rate: 50000, low: 0, high: 2500}
rear:
  <<: *axle
  distance: 1.07  # [L]
  wheel_inertia: 2.5
  spring: 55000
  anti_roll_bar: 10000
  roll_steer: 0.147  # [F]
  compliance_steer: 0
  toe: 0  # [F]
  lift_coefficient: -0.074  # [F]
  tyre:
    <<: *tyre
    stiffness: 66000  # [F]
    nominal_load: 2670
    static_friction: 1.35  # [F]
    sliding_friction: 1.35  # [F]
  motor: {lag: 0.02, rate: 50000, low: -500, high: 1500}
steering: {ratio: 15}
aero: {frontal_area: 1.6, drag_coefficient: 0.4}
