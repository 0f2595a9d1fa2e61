# Where to turn the front wheels.
std_msgs/Header header
float64 angle  # [rad, -50..50, held] hand-wheel angle, or pinion angle downstream of a steering rig
