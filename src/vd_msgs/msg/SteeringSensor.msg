# The steering angle sensor.
std_msgs/Header header
float64 pinion_angle  # [rad, -50..50] road-wheel angle times the steering ratio
