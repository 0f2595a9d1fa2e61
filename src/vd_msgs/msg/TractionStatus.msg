# What the traction limiter does at each wheel, in the order FL, FR, RL, RR.
std_msgs/Header header
float64[4] slip_limit  # [1, 0..1] the size of slip that it holds the wheel to
float64[4] torque_cut  # [N m, -1e7..1e7] forward torque requested, less that passed on
