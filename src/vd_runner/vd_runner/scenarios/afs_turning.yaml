format: 1
extends: afs_hold
description: The same pattern while the wheel is turned at 30 deg/s (section 5.4).
nodes:
  driver:
    steering: [[0, 0], [6, 3.1416]]
