# Every number here is chosen, as typical of a mid-size electric saloon.
format: 2
description: A rear-driven electric saloon with a motor for each rear wheel.
mass: 1800
cg_height: 0.48
roll_inertia: 520
pitch_inertia: 2800
yaw_inertia: 3100
wheel_radius: 0.335
rolling_resistance: 0.009
width: 1.85
front_brake_share: 0.7
regeneration: 2
battery: {regeneration_power: 85000, auxiliary_power: 300}
front: &axle
  distance: 1.50
  track: 1.58
  unsprung_mass: 48
  wheel_inertia: 1.5
  spring: 32000
  damper: 2800
  anti_roll_bar: 40000
  bump_stop: {gap: 0.06, stiffness: 150000}
  roll_centre: 0.07
  anti_dive: 0.2
  roll_steer: -0.05
  compliance_steer: 2e-6
  camber_gain: 0.6
  lift_coefficient: 0.04
  tyre: &tyre
    stiffness: 70000
    nominal_load: 4400
    static_friction: 1.1
    sliding_friction: 0.85
    friction_sensitivity: 0.1
    camber_ratio: 0.05
    vertical_stiffness: 260000
    vertical_damping: 150
  brake: {lag: 0.03, rate: 40000, low: 0, high: 3500}
rear:
  <<: *axle
  distance: 1.38
  wheel_inertia: 2.4
  spring: 38000
  damper: 3200
  anti_roll_bar: 12000
  roll_centre: 0.11
  anti_dive: 0.4
  anti_squat: 0.3
  roll_steer: 0.05
  compliance_steer: 0
  camber_gain: 0.9
  tyre: {<<: *tyre, stiffness: 95000}
  motor:
    lag: 0.01
    rate: 50000
    low: -1000
    high: 1900
    power: 100000
    top_speed: 56
    efficiency: 0.88
steering: {ratio: 14, ackermann: 0.8}
aero: {frontal_area: 2.25, drag_coefficient: 0.24, side_force_slope: 1.8, side_force_position: 0.5}
