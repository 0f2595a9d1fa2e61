"""A run on ROS as processes: which there are, their environment, and their supervision."""
