# What active front steering aims for.
std_msgs/Header header
float64 differential  # [rad, -50..50] pinion angle less hand-wheel angle
float64 assist        # [1, -1..100] the assist ratio in force
float64 model_share   # [1, 0..1] 1 while the hands feel the reference model alone
float64 disturbance   # [N m, -1e6..1e6] observed at the pinion
