format: 1
extends: circuit
description: Three laps of a Formula Student skid pad.
vehicle: fs_ev
nodes:
  driver:
    lap: {laps: 3}
  chassis:
    road: {centre_line: skid_pad}
