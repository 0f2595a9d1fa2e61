# Every number here is chosen, as typical of a small family car.
format: 2
description: A front-driven petrol hatchback, whose only yaw actuator is its brakes.
mass: 1350
cg_height: 0.54
roll_inertia: 450
pitch_inertia: 1900
yaw_inertia: 2150
wheel_radius: 0.31
rolling_resistance: 0.011
width: 1.79
front_brake_share: 0.72
front:
  distance: 1.03
  track: 1.54
  unsprung_mass: 42
  wheel_inertia: 1.2
  spring: 27000
  bump_stop: &stop {gap: 0.06, stiffness: 120000}
  damper: 2200
  anti_roll_bar: 35000
  roll_centre: 0.07
  anti_dive: 0.15
  roll_steer: -0.04
  compliance_steer: 1.5e-6
  tyre: &tyre
    stiffness: 62000
    nominal_load: 4000
    static_friction: 1.1
    sliding_friction: 0.85
    friction_sensitivity: 0.1
    vertical_stiffness: 220000
    vertical_damping: 100
    relaxation_length: 0.5
  differential: open
  motor:
    kind: engine
    lag: 0.15
    rate: 8000
    low: -200
    high: 2400
    reverse: 2400
    power: 85000
    top_speed: 58
    efficiency: 0.26
  brake: {lag: 0.06, rate: 12000, high: 2600}
rear:
  distance: 1.60
  track: 1.51
  unsprung_mass: 36
  wheel_inertia: 1.0
  spring: 22000
  bump_stop: *stop
  damper: 1700
  anti_roll_bar: 15000
  roll_centre: 0.12
  anti_dive: 0.5
  roll_steer: 0.03
  tyre: *tyre
  brake: {lag: 0.06, rate: 6000, high: 1300}
steering: {ratio: 15, ackermann: 0.7}
aero: {frontal_area: 2.2, drag_coefficient: 0.3, side_force_slope: 1.9, side_force_position: 0.45}
