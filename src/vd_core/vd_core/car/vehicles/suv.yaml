# Every number here is chosen, as typical of a large sport utility vehicle.
format: 2
description: A 2.5 t SUV, with one engine for all four wheels.
mass: 2500
cg_height: 0.74
roll_inertia: 1050
pitch_inertia: 4600
yaw_inertia: 5200
wheel_radius: 0.38
rolling_resistance: 0.012
width: 1.98
front_brake_share: 0.66
motor:
  kind: engine
  lag: 0.12
  rate: 24000
  low: -400
  high: 6000
  reverse: 6000
  power: 200000
  top_speed: 62
  efficiency: 0.26
differential: {kind: limited_slip, locking: 0.4, preload: 100}
front_drive_share: 0.4
front: &axle
  distance: 1.43
  track: 1.66
  unsprung_mass: 62
  wheel_inertia: 2.8
  spring: 42000
  bump_stop: {gap: 0.08, stiffness: 200000}
  damper: 3800
  anti_roll_bar: 75000
  roll_centre: 0.10
  anti_dive: 0.25
  roll_steer: -0.04
  compliance_steer: 1.2e-6
  tyre:
    stiffness: 95000
    nominal_load: 6200
    static_friction: 1.0
    sliding_friction: 0.8
    friction_sensitivity: 0.12
    vertical_stiffness: 290000
    vertical_damping: 150
    relaxation_length: 0.6
  brake: {lag: 0.06, rate: 20000, high: 5000}
rear:
  <<: *axle
  distance: 1.55
  spring: 46000
  anti_roll_bar: 30000
  roll_centre: 0.16
  anti_dive: 0.4
  anti_squat: 0.3
  roll_steer: 0.03
  compliance_steer: 0
  brake: {lag: 0.06, rate: 12000, high: 3000}
steering: {ratio: 17, ackermann: 0.7}
aero: {frontal_area: 2.9, drag_coefficient: 0.36, side_force_slope: 2.4, side_force_position: 0.5}
