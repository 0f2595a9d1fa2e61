"""Reading any rosbag2 bag, whole or not, with no ROS."""
