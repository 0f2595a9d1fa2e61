# The planned motion.
std_msgs/Header header
float64 speed         # [m/s, 0..300]
float64 acceleration  # [m/s^2, -200..200]
float64 jerk          # [m/s^3, -1e7..1e7]
float64 target        # [m/s, 0..300] where the plan ends
float64 disturbance   # [N, -1e8..1e8] resistance that the model does not explain
