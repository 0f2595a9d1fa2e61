"""Plants and controllers as C libraries and FMUs, which run without Python or ROS."""
