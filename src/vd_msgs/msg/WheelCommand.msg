# Torques for the four wheels, in the order FL, FR, RL, RR.
std_msgs/Header header
float64[4] drive_torque  # [N m, -1e6..1e6] motor, positive forwards
float64[4] brake_torque  # [N m, 0..1e6, held] friction brake, always against the wheel's spin
