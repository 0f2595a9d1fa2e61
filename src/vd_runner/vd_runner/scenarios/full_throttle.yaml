format: 1
description: From rest to the top speed, with the traction limiter.
duration: 60
vehicle: rear_ev
nodes:
  driver: {acceleration: 20}
  chassis: {}
  traction_limiter: {slip_limit: 0.2, launch_speed: 0.6}
analyses:
  acceleration: {to_top_speed: true}
checks:
  side_slip_peak_deg: {max: 10}
