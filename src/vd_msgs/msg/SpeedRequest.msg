# What the driver wants of the speed pattern. A limit of 0 leaves the node's own in force.
std_msgs/Header header
float64 speed               # [m/s, 0..300] target
float64 pedal               # [1, -1..1] accelerator travel, or brake travel as a negative number
float64 emergency           # [1, 0..1] above 0.5 asks for an emergency stop
float64 acceleration_limit  # [m/s^2, 0..100]
float64 jerk_limit          # [m/s^3, 0..1e4]
float64 jerk_rate_limit     # [m/s^4, 0..1e6]
