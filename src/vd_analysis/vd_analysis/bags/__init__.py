"""Bags with no ROS: reading those of ROS 1 and 2, whole or not, and writing the suite's own."""
