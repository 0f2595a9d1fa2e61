# The steering column. Angles and torques are positive to the left.
std_msgs/Header header
float64 hand_angle    # [rad, -50..50] hand wheel
float64 pinion_angle  # [rad, -50..50] road-wheel angle times the steering ratio
float64 hand_torque   # [N m, -1e4..1e4] torque that the hands apply
float64 load_torque   # [N m, -1e5..1e5] torque at the pinion that holds the road wheels
float64 ring_angle    # [rad, -100..100] ring gear of a steering rig
float64 ring_torque   # [N m, -1e4..1e4] the ring motor's, from its current
float64 main_torque   # [N m, -1e5..1e5] the main motor's, at the pinion
