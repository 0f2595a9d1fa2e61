"""Everything in vd_core that needs rclpy."""
