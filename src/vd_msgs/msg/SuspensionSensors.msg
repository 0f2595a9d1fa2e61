# The ride-height sensors of an active suspension, in the order FL, FR, RL, RR.
std_msgs/Header header
float64[4] stroke  # [m, -10..10] positive in rebound
