# The changes from `compact` are chosen.
format: 1
extends: compact
description: The compact car with its weight at the back; stable until its tyres reach their limit.
front:
  distance: 1.45
  anti_roll_bar: 8000
rear:
  distance: 1.129
  spring: 28000
  damper: 2100
  anti_roll_bar: 14000
  tyre: {stiffness: 70000, static_friction: 0.95, sliding_friction: 0.85}
