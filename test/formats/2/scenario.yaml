format: 1
description: Three laps of a Formula Student skid pad.
duration: 0.6
timeout: 5.0
realtime: false
vehicle:
  description: A car with every part that format 2 brought.
  mass: 2500.0
  cg_height: 0.74
  roll_inertia: 1050.0
  pitch_inertia: 4600.0
  yaw_inertia: 5200.0
  cg_offset: 0.0
  payload:
    mass: 200.0
    x: -1.0
    y: 0.2
    z: 0.1
  wheel_radius: 0.38
  rolling_resistance: 0.012
  width: 1.98
  front_brake_share: 0.66
  brake_imbalance: 0.0
  motor:
    lag: 0.12
    rate: 24000.0
    low: -2000.0
    high: 6000.0
    kind: electric
    power: 200000.0
    regeneration_power: 60000.0
    top_speed: 62.0
    reverse: 6000.0
    efficiency: 0.9
  differential:
    kind: limited_slip
    locking: 0.4
    preload: 100.0
  front_drive_share: 0.4
  battery:
    power: 150000.0
    regeneration_power: 50000.0
    auxiliary_power: 400.0
  regeneration: 1.0
  front:
    distance: 1.43
    track: 1.66
    unsprung_mass: 62.0
    wheel_inertia: 2.8
    wheel_radius: null
    spring: 42000.0
    spring_curve: [[-0.1, -4000.0], [0.0, 0.0], [0.05, 2200.0], [0.1, 6000.0]]
    bump_stop:
      gap: 0.08
      stiffness: 200000.0
    rebound_stop:
      gap: 0.09
      stiffness: 100000.0
    sag: 0.0
    damper: 3750.0
    damper_curve: [[-1.0, -5000.0], [0.0, 0.0], [1.0, 2500.0]]
    anti_roll_bar: 75000.0
    roll_centre: 0.1
    anti_dive: 0.25
    anti_squat: 0.0
    roll_steer: -0.04000000000000006
    compliance_steer: 1.2e-06
    toe: 0.0
    toe_curve: [[-0.1, 0.004], [0.1, -0.004]]
    camber: 0.0
    camber_gain: 0.3500000000000003
    camber_curve: [[-0.1, 0.03], [0.1, -0.04]]
    lift_coefficient: 0.0
    tyre:
      stiffness: 95000.0
      nominal_load: 6200.0
      load_sensitivity: 0.3333333333333333
      static_friction: 1.0
      sliding_friction: 0.8
      peaked: true
      friction_sensitivity: 0.12
      grip: 1.0
      camber_ratio: 0.0
      pneumatic_trail: 0.03
      moments: true
      vertical_stiffness: 290000.0
      vertical_damping: 150.0
      relaxation_length: 0.6
      pressure: null
      tir: null
      rolling_from_file: true
      remarks: []
    motor:
      lag: 0.02
      rate: 1000000000000.0
      low: 0.0
      high: 0.0
      kind: electric
      power: null
      regeneration_power: null
      top_speed: null
      reverse: null
      efficiency: 1.0
    differential:
      kind: none
      locking: 0.3
      preload: 0.0
    brake:
      lag: 0.06
      rate: 20000.0
      low: 0.0
      high: 5000.0
    brake_gain: 0.95
  rear:
    distance: 1.55
    track: 1.66
    unsprung_mass: 62.0
    wheel_inertia: 2.8
    wheel_radius: null
    spring: 46000.0
    spring_curve: null
    bump_stop:
      gap: 0.08
      stiffness: 200000.0
    rebound_stop:
      gap: 0.0
      stiffness: 0.0
    sag: 0.0
    damper: 3800.0
    damper_curve: null
    anti_roll_bar: 30000.0
    roll_centre: 0.16
    anti_dive: 0.4
    anti_squat: 0.3
    roll_steer: 0.03
    compliance_steer: 0.0
    toe: 0.0
    toe_curve: null
    camber: 0.0
    camber_gain: 0.0
    camber_curve: null
    lift_coefficient: 0.0
    tyre:
      stiffness: 58776.48117330532
      nominal_load: 3990.0
      load_sensitivity: 0.37287702887849017
      static_friction: 0.9519247933884296
      sliding_friction: 0.9519247933884296
      peaked: true
      friction_sensitivity: 0.09523809523809523
      grip: 1.05
      camber_ratio: 0.07281516357350205
      pneumatic_trail: 0.030894545454545456
      moments: true
      vertical_stiffness: 261363.63636363638
      vertical_damping: 80.0
      relaxation_length: 0.6
      pressure: 260000.0
      tir:
        fnomin: 4200.0
        unloaded_radius: 0.32
        pkx1: 23.0
        pcx1: 1.6
        pdx1: 1.15
        pcy1: 1.35
        pky2: 1.9
        pdy1: 1.05
        pky1: -19.0
        lfzo: 0.95
        lcx: 1.02
        lmux: 0.97
        lkx: 1.05
        lcy: 0.98
        lmuy: 0.94
        lky: 1.06
        lex: 0.9
        lhx: 1.1
        lvx: 0.9
        lgax: 1.0
        ley: 1.1
        lhy: 0.8
        lvy: 1.2
        lgay: 1.0
        ltr: 1.0
        lres: 1.0
        lgaz: 1.0
        lxal: 1.05
        lyka: 0.95
        lvyka: 1.1
        ls: 1.0
        lsgkp: 1.0
        lsgal: 1.0
        lmy: 1.1
        lkyc: 1.15
        lkzc: 1.0
        pdx2: -0.09
        pdx3: 2.0
        pex1: 0.2
        pex2: 0.1
        pex3: -0.05
        pex4: 0.1
        pkx2: 4.0
        pkx3: -0.2
        phx1: 0.0004
        phx2: 0.001
        pvx1: 0.004
        pvx2: -0.003
        rbx1: 13.0
        rbx2: 10.0
        rcx1: 1.0
        rex1: -0.4
        rex2: -0.3
        rhx1: 0.002
        ptx1: 0.0
        ptx2: 0.0
        ptx3: 0.0
        pdy2: -0.1
        pdy3: 1.5
        pey1: -0.7
        pey2: -0.5
        pey3: 0.1
        pey4: -5.0
        pky3: 0.3
        phy1: -0.002
        phy2: 0.003
        phy3: 0.0
        pvy1: -0.008
        pvy2: 0.03
        pvy3: -0.2
        pvy4: -0.4
        rby1: 11.0
        rby2: 8.0
        rby3: 0.003
        rcy1: 1.04
        rey1: 0.3
        rey2: 0.3
        rhy1: 0.008
        rhy2: 0.01
        rvy1: 0.05
        rvy2: 0.04
        rvy3: 0.5
        rvy4: 60.0
        rvy5: 1.8
        rvy6: 20.0
        pty1: 0.0
        pty2: 0.0
        qbz1: 12.0
        qbz2: -1.3
        qbz3: 0.0
        qbz4: 0.0
        qbz5: 0.0
        qbz9: 30.0
        qbz10: 0.0
        qcz1: 1.25
        qdz1: 0.09
        qdz2: -0.005
        qdz3: 0.0
        qdz4: 0.0
        qdz6: 0.002
        qdz7: 0.0
        qdz8: -0.14
        qdz9: 0.0
        qez1: -1.8
        qez2: 0.0
        qez3: 0.0
        qez4: 0.0
        qez5: 0.0
        qhz1: 0.0
        qhz2: 0.0
        qhz3: 0.0
        qhz4: 0.0
        ssz1: 0.0
        ssz2: 0.0
        ssz3: 0.0
        ssz4: 0.0
        vertical_stiffness: 230000.0
        vertical_damping: 80.0
        fzmin: 100.0
        breff: 7.5
        dreff: 0.25
        freff: 0.06
        qsy1: 0.008
        qsy2: 0.002
        qsy3: 0.0015
        qsy4: 8.0e-05
        inflpres: 260000.0
        nompres: 220000.0
        presmin: 150000.0
        presmax: 320000.0
        ppx1: -0.4
        ppx2: 0.3
        ppx3: -0.1
        ppx4: 0.08
        ppy1: -0.5
        ppy2: -0.1
        ppy3: -0.15
        ppy4: -0.25
        ppy5: 0.2
        ppz1: -0.4
        ppz2: 0.0
        pfz1: 0.75
        pky5: 8.0
        pky6: -0.9
        pky7: -0.2
        pey5: 12.0
        rbx3: 150.0
        rby4: 90.0
        qdz10: 0.0
        qdz11: 0.0
        qsy5: 0.02
        qsy6: 0.01
        qsy8: -0.4
        q_v1: 0.0007
        lmuv: 0.0
        longitudinal_stiffness: 350000.0
        lateral_stiffness: 130000.0
        pcfx1: 0.0
        pcfx2: 0.0
        pcfx3: 0.0
        pcfy1: 0.0
        pcfy2: 0.0
        pcfy3: 0.0
        fittyp: 61.0
        use_mode: 14.0
        side: 1.0
        vxlow: 1.0
        kpumin: -1.0
        kpumax: 1.0
        alpmin: -1.2
        alpmax: 1.2
        cammin: -0.15
        cammax: 0.15
        pky4: 1.9
        qsy7: 0.9
        fzmax: 11000.0
        longvl: 16.0
        q_re0: 0.998
      rolling_from_file: true
      remarks: []
    motor:
      lag: 0.02
      rate: 1000000000000.0
      low: 0.0
      high: 0.0
      kind: electric
      power: null
      regeneration_power: null
      top_speed: null
      reverse: null
      efficiency: 1.0
    differential:
      kind: locked
      locking: 0.3
      preload: 0.0
    brake:
      lag: 0.06
      rate: 12000.0
      low: 0.0
      high: 3000.0
    brake_gain: 1.0
  steering:
    ratio: 17.0
    lock: 0.6
    ackermann: 0.7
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
    frontal_area: 2.9
    drag_coefficient: 0.36
    side_force_slope: 2.4
    side_force_position: 0.5
    front_rudder:
      area: 0.0
      lift_slope: 3.0
      position: 0.0
      height: 0.0
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    rear_rudder:
      area: 0.0
      lift_slope: 3.0
      position: 0.0
      height: 0.0
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    front_wing:
      area: 0.0
      lift_slope: 3.0
      position: 0.0
      height: 0.0
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    rear_wing:
      area: 0.0
      lift_slope: 3.0
      position: 0.0
      height: 0.0
      zero_lift_drag: 0.02
      induced_drag: 0.1
      stall_angle: 0.45
    rudder_actuator:
      lag: 0.02
      rate: 1.0
      low: 0.0
      high: 0.0
    wing_actuator:
      lag: 0.02
      rate: 1.0
      low: 0.0
      high: 0.0
  rear_steer:
    lag: 0.02
    rate: 1.0
    low: 0.0
    high: 0.0
  suspension:
    lag: 0.02
    rate: 1000000000000.0
    low: 0.0
    high: 0.0
plant_vehicle:
  front:
    tyre:
      grip: 0.9
variants: null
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
      shape: road
      radius: 100.0
      points: []
      preview: 0.75
      lead: 0.12
      gain: 1.3
      delay: 0.15
    road:
      centre_line: []
      closed: null
      smoothing: null
      start: 0.0
      friction: 1.0
      grade: 0.0
      bank: 0.0
    lap:
      grip_share: 0.0
      laps: 3.0
      top_speed: 100.0
    differential: []
    differential_sine:
      amplitude: 0.0
      frequency: 1.0
      end_frequency: 0.0
      start: 0.0
      cycles: 1.0
      dwell: 0.0
    acceleration: []
    hold_speed: [[0.0, 7.0]]
    hold_gain: 2.0
    torque: []
    speed: []
    cycle: []
    cycle_unit: ''
    cycle_grades: []
    preview: 0.5
    pedal: []
    emergency: []
    acceleration_limit: []
    jerk_limit: []
    jerk_rate_limit: []
  chassis:
    period: 0.01
    input_timeout: 0.1
    command_delay:
      steer: 0.01
      wheels: 0.01
      actuators: 0.01
    grades: [[0.0, 0.02]]
    step: 0.001
    initial_speed: 6.0
    frozen_speed: false
    road:
      centre_line: [[0.0, 0.0, 3.0, 0.0, 0.0], [1.5845, 0.1386, 3.0, 0.0, 0.0], [3.1209, 0.5503, 3.0,
          0.0, 0.0], [4.5625, 1.2225, 3.0, 0.0, 0.0], [5.8654, 2.1348, 3.0, 0.0, 0.0], [6.9902, 3.2596,
          3.0, 0.0, 0.0], [7.9025, 4.5625, 3.0, 0.0, 0.0], [8.5747, 6.0041, 3.0, 0.0, 0.0], [8.9864, 7.5405,
          3.0, 0.0, 0.0], [9.125, 9.125, 3.0, 0.0, 0.0], [8.9864, 10.7095, 3.0, 0.0, 0.0], [8.5747, 12.2459,
          3.0, 0.0, 0.0], [7.9025, 13.6875, 3.0, 0.0, 0.0], [6.9902, 14.9904, 3.0, 0.0, 0.0], [5.8654,
          16.1152, 3.0, 0.0, 0.0], [4.5625, 17.0275, 3.0, 0.0, 0.0], [3.1209, 17.6997, 3.0, 0.0, 0.0],
        [1.5845, 18.1114, 3.0, 0.0, 0.0], [0.0, 18.25, 3.0, 0.0, 0.0], [-1.5845, 18.1114, 3.0, 0.0, 0.0],
        [-3.1209, 17.6997, 3.0, 0.0, 0.0], [-4.5625, 17.0275, 3.0, 0.0, 0.0], [-5.8654, 16.1152, 3.0,
          0.0, 0.0], [-6.9902, 14.9904, 3.0, 0.0, 0.0], [-7.9025, 13.6875, 3.0, 0.0, 0.0], [-8.5747, 12.2459,
          3.0, 0.0, 0.0], [-8.9864, 10.7095, 3.0, 0.0, 0.0], [-9.125, 9.125, 3.0, 0.0, 0.0], [-8.9864,
          7.5405, 3.0, 0.0, 0.0], [-8.5747, 6.0041, 3.0, 0.0, 0.0], [-7.9025, 4.5625, 3.0, 0.0, 0.0],
        [-6.9902, 3.2596, 3.0, 0.0, 0.0], [-5.8654, 2.1348, 3.0, 0.0, 0.0], [-4.5625, 1.2225, 3.0, 0.0,
          0.0], [-3.1209, 0.5503, 3.0, 0.0, 0.0], [-1.5845, 0.1386, 3.0, 0.0, 0.0]]
      closed: null
      smoothing: null
      start: 0.0
      friction: 1.0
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
    period: 0.01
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
    fault:
      sensor: gyro_z
      kind: null
      time: 0.3
      duration: 1000000000.0
      offset: 0.0
    more_faults: []
analyses:
  summary: {}
  energy: {}
  validity: {}
  lap: {}
checks:
  edge_margin:
    min: 0.0
