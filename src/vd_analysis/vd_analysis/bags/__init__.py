"""rosbag2 bags with no ROS: reading any, whole or not, and writing the suite's own."""
