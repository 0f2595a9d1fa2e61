"""The recorder node, which starts, watches and records a run on ROS."""
