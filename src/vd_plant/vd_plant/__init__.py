"""The simulated vehicle and its driver."""
