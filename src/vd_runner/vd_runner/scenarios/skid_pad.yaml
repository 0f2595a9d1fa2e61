format: 1
extends: circuit
description: Three laps of a Formula Student skid pad.
vehicle: fs_ev
nodes:
  driver:
    lap: {grip_share: 0.9, laps: 3}
  chassis:
    road: {centre_line: skid_pad}
