# [L] is from Leanza, Reina and Blanco-Claraco (2021), who credit Stanford for the measurements.
# [F] is fitted to their log; docs/guides/measured.md gives the command and the uncertainties.
# All other numbers are chosen: no suspension, driveline or tyre data exist.
format: 2
description: A measured race car, fitted to its logged laps.
mass: 982  # [L]
cg_height: 0.47
cg_offset: -0.0407  # [F]
roll_inertia: 250
pitch_inertia: 1400
yaw_inertia: 1250  # [F]; [L] estimate 1605
wheel_radius: 0.32
width: 1.7
rolling_resistance: 0.015
front_brake_share: 0.484  # [F]
front: &axle
  distance: 1.33  # [L]
  track: 1.35  # [L], for both axles
  unsprung_mass: 35
  wheel_inertia: 1.4
  spring: 45000
  damper: 3000
  anti_roll_bar: 20000
  roll_centre: 0.05
  compliance_steer: 2e-6
  tyre: &tyre
    stiffness: 55000  # [F]
    nominal_load: 2150
    load_sensitivity: 0.45
    static_friction: 1.236  # [F]
    sliding_friction: 1.174  # 0.95 of that
    friction_sensitivity: 0.1
    relaxation_length: 0.25
    vertical_stiffness: 250000
    vertical_damping: 150
  brake: {lag: 0.02, rate: 50000, low: 0, high: 2500}
rear:
  <<: *axle
  distance: 1.07  # [L]
  wheel_inertia: 2.5
  spring: 55000
  anti_roll_bar: 10000
  compliance_steer: 0
  lift_coefficient: -0.607  # [F]
  tyre:
    <<: *tyre
    stiffness: 68100  # [F]
    nominal_load: 2670
    static_friction: 1.3  # above the front's, since a replay has no driver to catch a slide
    sliding_friction: 1.25
  differential: {kind: limited_slip, locking: 0.3, preload: 20}
  motor: {lag: 0.02, rate: 100000, low: -1000, high: 3000}
steering: {ratio: 15}
aero: {frontal_area: 1.6, drag_coefficient: 0.4}
calibration: {steering_offset: -0.00142, steering_gain: 0.967, steering_delay: -0.01}  # [F]
