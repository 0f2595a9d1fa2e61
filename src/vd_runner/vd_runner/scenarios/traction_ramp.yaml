format: 1
description: "Inoue's torque ramp (eq 14) at full scale, on a wet road."
duration: 10
vehicle: inoue_ev
nodes:
  driver:
    torque: [[3, 1000], [6, 2500]]
  wheel_slip: {surface: wet}
  traction_limiter: {mode: limit}
variants:
  no_limiter: [traction_limiter.enabled=false]
  limit: [traction_limiter.enabled=true, traction_limiter.mode=limit]
  peak_seeking: [traction_limiter.enabled=true, traction_limiter.mode=peak_seeking]
analyses:
  traction: {start: 6}
checks:
  slip_peak: {max: 0.3}
