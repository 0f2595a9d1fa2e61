"""What surrounds the car: the road and the wind."""
