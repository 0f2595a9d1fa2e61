# [CR] is vehicle 2 of commonroad-vehicle-models 3.0.2 (a BMW 320i; BSD licence), rounded.
# All other numbers are chosen. Mori (2019) gives the angle limits and no other parameter.
format: 1
description: A compact car with four motors, front and rear steer, active suspension, rudders and wings.
mass: 1093  # [CR]
cg_height: 0.582  # from [CR]'s sprung height of 0.614 m and its wheel radius
roll_inertia: 207  # [CR]
pitch_inertia: 1566  # [CR]
yaw_inertia: 1792  # [CR]
wheel_radius: 0.344  # [CR]
rolling_resistance: 0.012
width: 1.61  # [CR]
front:
  distance: 1.156  # [CR]
  track: 1.387  # [CR]
  unsprung_mass: 32  # [CR]
  wheel_inertia: 1.7  # [CR]
  spring: 24450  # [CR]
  damper: 1786  # [CR]
  anti_roll_bar: 25000
  roll_centre: 0.05
  roll_steer: -0.05
  compliance_steer: 4e-6
  camber_gain: 0.7
  lift_coefficient: 0.10
  tyre: &tyre
    stiffness: 45000
    nominal_load: 2700
    static_friction: 1.0
    sliding_friction: 0.9
    camber_ratio: 0.05
    vertical_stiffness: 158300  # [CR]
    vertical_damping: 100
  motor: &motor {lag: 0.02, rate: 50000, low: -1000, high: 1000}
  brake: &brake {lag: 0.02, rate: 50000, low: 0, high: 2500}
rear:
  distance: 1.423  # [CR]
  track: 1.364  # [CR]
  unsprung_mass: 32  # [CR]
  wheel_inertia: 1.7  # [CR]
  spring: 19640  # [CR]
  damper: 1649  # [CR]
  anti_roll_bar: 3000
  roll_centre: 0.10
  roll_steer: 0.05
  camber_gain: 1.0
  lift_coefficient: 0.10
  tyre: {<<: *tyre, stiffness: 65000}
  motor: *motor
  brake: *brake
steering:
  ratio: 20
  ackermann: 1
  active: true
aero:
  frontal_area: 1.9
  drag_coefficient: 0.33
  side_force_slope: 2.0
  side_force_position: 0.45
  front_rudder: {area: 0.4, lift_slope: 3.0, position: 1.8, height: 0.45}
  rear_rudder: {area: 0.4, lift_slope: 3.0, position: -2.0, height: 0.95}
  front_wing: {area: 0.4, lift_slope: 3.5, position: 1.9, height: 0.2}
  rear_wing: {area: 0.5, lift_slope: 3.5, position: -2.0, height: 1.1}
  rudder_actuator: {lag: 0.02, rate: 5, low: -0.2618, high: 0.2618}  # 15 deg
  wing_actuator: {lag: 0.02, rate: 5, low: -0.0873, high: 0.3491}  # -5 to 20 deg
rear_steer: {lag: 0.02, rate: 1, low: -0.0873, high: 0.0873}  # 5 deg
suspension: {lag: 0.02, rate: 200000, low: -5000, high: 5000}
