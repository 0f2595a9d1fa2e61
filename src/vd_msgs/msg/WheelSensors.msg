# Wheel encoders, in the order FL, FR, RL, RR.
std_msgs/Header header
float64[4] spin  # [rad/s, -1e5..1e5] positive rolling forwards
