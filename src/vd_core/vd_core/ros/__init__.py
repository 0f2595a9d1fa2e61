"""What joins a block to ROS: message bytes, QoS, input guards and the node host.

`messages`, `qos`, `guard` and `health` need no rclpy, so a direct run uses them too.
"""
