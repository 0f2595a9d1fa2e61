# [CR] is vehicle 3 of commonroad-vehicle-models 3.0.2 (a VW Vanagon; BSD licence), rounded.
# All other numbers are chosen.
format: 2
description: A tall van, with one engine for its rear wheels.
mass: 1479  # [CR]
cg_height: 0.748  # [CR]
roll_inertia: 480  # [CR]
pitch_inertia: 2204  # [CR]
yaw_inertia: 2473  # [CR]
wheel_radius: 0.344  # [CR]
width: 1.844  # [CR]
rolling_resistance: 0.013
front_brake_share: 0.64  # [CR]
front: &axle
  distance: 1.151  # [CR]
  track: 1.574  # [CR]
  unsprung_mass: 40.6  # [CR], for both axles
  wheel_inertia: 1.7  # [CR], for both axles
  spring: 33580  # [CR]
  damper: 2406  # [CR]
  anti_roll_bar: 33950  # [CR]
  bump_stop: {gap: 0.08, stiffness: 150000}
  roll_centre: 0.08
  roll_steer: -0.05
  compliance_steer: 3e-6
  lift_coefficient: 0.05
  tyre: &tyre
    stiffness: 48000
    nominal_load: 3600
    static_friction: 0.88
    sliding_friction: 0.7
    friction_sensitivity: 0.1
    camber_ratio: 0.05
    vertical_stiffness: 212600  # [CR]
    vertical_damping: 100
  brake: {lag: 0.04, rate: 30000, low: 0, high: 2800}
rear:
  <<: *axle
  distance: 1.321  # [CR]
  track: 1.544  # [CR]
  spring: 39130  # [CR]
  damper: 2770  # [CR]
  anti_roll_bar: 7730  # [CR]
  roll_steer: 0.05
  compliance_steer: 0
  tyre: {<<: *tyre, stiffness: 62000}
  differential: open
  motor:
    kind: engine
    lag: 0.1
    rate: 20000
    low: -300
    high: 2200
    reverse: 2200
    power: 60000
    top_speed: 42
    efficiency: 0.25
steering: {ratio: 20, ackermann: 1}
aero: {frontal_area: 3.1, drag_coefficient: 0.44, side_force_slope: 2.6, side_force_position: 0.6}
