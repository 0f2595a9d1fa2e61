format: 1
description: All four controllers on one car; speed up, change lane twice on a wet road, and stop.
duration: 14.0
timeout: 5.0
realtime: false
vehicle:
  description: A compact car with four motors, rear steer, active suspension, rudders and wings.
  mass: 1093.0
  cg_height: 0.582
  roll_inertia: 207.0
  pitch_inertia: 1566.0
  yaw_inertia: 1792.0
  wheel_radius: 0.344
  rolling_resistance: 0.012
  width: 1.61
  front_brake_share: 0.0
  brake_imbalance: 0.0
  front:
    distance: 1.156
    track: 1.387
    unsprung_mass: 32.0
    wheel_inertia: 1.7
    spring: 24450.0
    damper: 1786.0
    anti_roll_bar: 25000.0
    roll_centre: 0.05
    roll_steer: -0.05
    compliance_steer: 4.0e-06
    toe: 0.0
    camber: 0.0
    camber_gain: 0.7
    lift_coefficient: 0.1
    tyre:
      stiffness: 45000.0
      nominal_load: 2700.0
      load_sensitivity: 0.3333333333333333
      static_friction: 1.0
      sliding_friction: 0.9
      camber_ratio: 0.05
      pneumatic_trail: 0.03
      vertical_stiffness: 158300.0
      vertical_damping: 100.0
      relaxation_length: 0.0
      tir: null
    motor:
      lag: 0.02
      rate: 50000.0
      low: -1000.0
      high: 1000.0
    brake:
      lag: 0.02
      rate: 50000.0
      low: 0.0
      high: 2500.0
  rear:
    distance: 1.423
    track: 1.364
    unsprung_mass: 32.0
    wheel_inertia: 1.7
    spring: 19640.0
    damper: 1649.0
    anti_roll_bar: 3000.0
    roll_centre: 0.1
    roll_steer: 0.05
    compliance_steer: 0.0
    toe: 0.0
    camber: 0.0
    camber_gain: 1.0
    lift_coefficient: 0.1
    tyre:
      stiffness: 65000.0
      nominal_load: 2700.0
      load_sensitivity: 0.3333333333333333
      static_friction: 1.0
      sliding_friction: 0.9
      camber_ratio: 0.05
      pneumatic_trail: 0.03
      vertical_stiffness: 158300.0
      vertical_damping: 100.0
      relaxation_length: 0.0
      tir: null
    motor:
      lag: 0.02
      rate: 50000.0
      low: -1000.0
      high: 1000.0
    brake:
      lag: 0.02
      rate: 50000.0
      low: 0.0
      high: 2500.0
  steering:
    ratio: 20.0
    lock: 0.6
    ackermann: 1.0
    caster_trail: 0.02
    assist: 4.0
    compliance_lag: 0.01
    rig:
      gear_ratio: 3.0
      hand_inertia: 0.001
      hand_damping: 0.01
      ring_inertia: 0.001
      ring_damping: 0.01
      ring_torque: 10.0
      shaft_stiffness: 200.0
      shaft_damping: 0.1
      main_inertia: 0.04
      pinion_inertia: 0.06
      main_torque: 60.0
      worm_stiffness: 10000.0
      worm_damping: 10.0
      load_stiffness: 10.0
      load_damping: 1.0
  aero:
    air_density: 1.225
    frontal_area: 1.9
    drag_coefficient: 0.33
    side_force_slope: 2.0
    side_force_position: 0.45
    front_rudder:
      area: 0.4
      lift_slope: 3.0
      position: 1.8
      height: 0.45
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    rear_rudder:
      area: 0.4
      lift_slope: 3.0
      position: -2.0
      height: 0.95
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    front_wing:
      area: 0.4
      lift_slope: 3.5
      position: 1.9
      height: 0.2
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    rear_wing:
      area: 0.5
      lift_slope: 3.5
      position: -2.0
      height: 1.1
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    rudder_actuator:
      lag: 0.02
      rate: 5.0
      low: -0.2618
      high: 0.2618
    wing_actuator:
      lag: 0.02
      rate: 5.0
      low: -0.0873
      high: 0.3491
  rear_steer:
    lag: 0.02
    rate: 1.0
    low: -0.0873
    high: 0.0873
  suspension:
    lag: 0.02
    rate: 200000.0
    low: -5000.0
    high: 5000.0
variants:
  passive: [chassis_lq.mode=passive, traction_limiter.enabled=false]
  controlled: []
baseline: null
nodes:
  driver:
    period: 0.01
    input_timeout: 0.1
    steering: []
    sine:
      amplitude: 0.0
      frequency: 1.0
      end_frequency: 0.0
      start: 0.0
      cycles: 1.0
      dwell: 0.0
    path:
      shape: iso3888_1
      radius: 100.0
      points: []
      preview: 0.75
      lead: 0.12
      gain: 1.3
      delay: 0.15
    differential: []
    differential_sine:
      amplitude: 0.0
      frequency: 1.0
      end_frequency: 0.0
      start: 0.0
      cycles: 1.0
      dwell: 0.0
    acceleration: []
    hold_speed: []
    hold_gain: 2.0
    torque: []
    speed: [[0.0, 20.0], [7.5, 20.0], [7.5, 0.0]]
    cycle: []
    cycle_unit: ''
    preview: 0.5
    pedal: []
    emergency: []
    acceleration_limit: []
    jerk_limit: []
    jerk_rate_limit: []
  chassis:
    period: 0.002
    input_timeout: 0.1
    step: 0.001
    initial_speed: 17.0
    frozen_speed: false
    road:
      friction: 0.7
      patches: []
      grade: 0.0
      bank: 0.0
      bumps: []
      roughness: none
      seed: 0
    wind:
      head: 0.0
      cross: 0.0
      gusts: []
    fault:
      actuator: ''
      kind: dead
      time: 0.0
  sensors:
    period: 0.002
    input_timeout: 0.1
    seed: 0
    accelerometer:
      noise: 0.05
      bias: 0.03
      resolution: 0.002
      delay: 0.002
    gyro:
      noise: 0.001
      bias: 0.0005
      resolution: 0.0001
      delay: 0.002
    wheel_speed:
      noise: 0.03
      bias: 0.0
      resolution: 0.01
      delay: 0.002
    steering:
      noise: 0.0
      bias: 0.002
      resolution: 0.0017
      delay: 0.002
    stroke:
      noise: 0.0001
      bias: 0.0003
      resolution: 5.0e-05
      delay: 0.0
    suspension: true
  estimator:
    period: 0.002
    input_timeout: 0.1
    trust:
      kinematics: 0.12
      tyre_force: 0.12
      tyre_moment: 0.15
      gyro: 0.0003
      bank: 0.08
      friction: 0.002
    friction: 1.0
    forgetting: 30.0
  steering_rig:
    period: 0.001
    input_timeout: 0.1
    step: 0.000125
    arm:
      grip: 60.0
      damping: 1.5
      inertia: 0.03
      anticipation: 0.4
      lag: 0.02
    load_scale: 1.0
    road_torque: []
    friction: 0.0
    backlash: 0.0
    encoder_counts: 14400
    failure_time: 1000000000.0
    command_delay: 0
  speed_pattern:
    period: 0.01
    input_timeout: 0.1
    shape: pattern
    source: speed
    acceleration_limit: 4.0
    jerk_limit: 6.0
    jerk_rate_limit: 30.0
    emergency:
      deceleration: 8.0
      jerk: 20.0
      jerk_rate: 200.0
    friction: 0.0
    friction_share: 0.8
    top_speed: 40.0
    leash: 0.5
    tracking:
      mass: 0.0
      gain: 1.0
      compensation: full
      observer: true
      observer_lag: 0.2
  chassis_lq:
    period: 0.002
    input_timeout: 0.1
    mode: xyza
    design: refined
    state_weights: [700.0, 35.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    input_weights: [200.0, 1.0e-08, 1.0e-08, 1.0e-08, 1.0e-08, 1.0e-08]
    target_gain: 0.87
    target_lag: 0.035
    yaw_centre: 0.0
    rudder_gains: [6.0, 3.0]
    friction_share: 0.9
    allocation: grip
    off_speed: 5.0
    full_speed: 15.0
  afs:
    period: 0.001
    input_timeout: 0.1
    mode: two_dof
    source: yaw_rate
    pattern: 2
    start: 2.0
    assist_law: exact
    road_feel: 0.3
    observer_bandwidth: 100.0
    bandwidth: 80.0
    angle_limit: 3.0
    rate_limit: 6.0
    ring_servo:
      stiffness: 400.0
      damping: 2.5
    main_servo:
      stiffness: 2000.0
      damping: 20.0
    feedback:
      gain: 0.7
      damping: 0.0
      inertia: 0.0
      ay_share: 0.5
    ratio:
      slow: 0.7
      fast: 1.2
      fast_speed: 35.0
  traction_limiter:
    period: 0.002
    input_timeout: 0.1
    enabled: true
    mode: limit
    slip_limit: 0.2
    matched_slip: 0.069
    gain: 0.0
    braking: true
    guard: true
    guard_lag: 0.008
    launch_speed: 0.15
analyses:
  summary: {}
  lane_change:
    course: iso3888_1
    x: 20.0
    y: 0.0
    heading: 0.0
checks:
  cone_margin:
    min: 0.0
  side_slip_peak_deg:
    max: 5.0
