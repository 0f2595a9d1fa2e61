format: 1
description: Two laps of a small circuit; give your own as chassis.road.centre_line=FILE.
duration: 3600  # at most: the driver ends the run
vehicle: hatch
nodes:
  driver:
    path: {shape: road}
    lap: {grip_share: 0.8, laps: 2}
  chassis:
    road: {centre_line: circuit}
analyses:
  lap: {}
checks:
  laps: {min: 1}
  edge_margin: {min: 0}
