# The yaw motion that the chassis controller aims for, and the moment it uses.
std_msgs/Header header
float64 yaw_rate    # [rad/s, -20..20] target
float64 yaw_moment  # [N m, -1e7..1e7] asked of the wheel torques
float64 authority   # [1, 0..1] 1 in full control, 0 when passive or faded out
