"""Constants of the first release's estimator, which nothing in the suite uses."""

LEAST_SLOPE, MISFIT, NUDGE, SLIDING = 10.0, 1.0, 1e-4, 0.15
