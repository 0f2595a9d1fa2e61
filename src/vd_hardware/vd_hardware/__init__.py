"""Drivers that stand in for the simulated plant."""
