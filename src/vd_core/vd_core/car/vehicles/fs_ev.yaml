# Every number here is chosen, as typical of a Formula Student car. Its rules allow 80 kW.
format: 2
description: A Formula Student car of 280 kg with its driver, with four hub motors and fixed wings.
mass: 280
cg_height: 0.28
roll_inertia: 25
pitch_inertia: 90
yaw_inertia: 130
wheel_radius: 0.203
rolling_resistance: 0.02
width: 1.4
front_brake_share: 0.65
regeneration: 6
battery: {power: 80000, regeneration_power: 40000, auxiliary_power: 300}
front: &axle
  distance: 0.80
  track: 1.22
  unsprung_mass: 14
  wheel_inertia: 0.25
  spring: 35000
  bump_stop: {gap: 0.025, stiffness: 200000}
  damper: 1800
  anti_roll_bar: 10000
  roll_centre: 0.03
  lift_coefficient: -1.5
  tyre: &tyre
    stiffness: 22000
    nominal_load: 700
    static_friction: 1.6
    sliding_friction: 1.35
    friction_sensitivity: 0.1
    vertical_stiffness: 100000
    vertical_damping: 60
    relaxation_length: 0.2
  motor:
    lag: 0.005
    rate: 30000
    low: -250
    high: 300
    power: 35000
    top_speed: 32
    efficiency: 0.88
  brake: {lag: 0.03, rate: 8000, high: 600}
rear:
  <<: *axle
  distance: 0.73
  track: 1.18
  anti_roll_bar: 6000
  roll_centre: 0.05
  lift_coefficient: -1.8
  tyre: {<<: *tyre, stiffness: 26000}
steering: {ratio: 5, lock: 0.45, ackermann: 0.5, assist: 0}
aero: {frontal_area: 1.1, drag_coefficient: 1.3}
