# [I] is Table 1 of Inoue et al. (2013) at full scale, reading its wheel inertia as g m^2.
# All other numbers are chosen, or are those of `compact`.
format: 1
extends: compact
description: Inoue's front-driven car at full scale, for the wheel_slip plant.
mass: 1000  # [I]
wheel_radius: 0.26  # [I]
front:
  distance: 0.970948  # so that this axle carries [I]'s 6000 N
  wheel_inertia: 10.55  # [I], half each
  motor: {lag: 0.005, rate: 1e7, low: -2500, high: 2500}  # the lag is [I]'s
rear:
  distance: 1.529052
  wheel_inertia: 0.5
  motor: {low: 0, high: 0}
