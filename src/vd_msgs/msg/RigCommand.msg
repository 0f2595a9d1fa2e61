# For the drives of a steering rig: ring motor, then main motor. Each drive applies
#   torque + stiffness (hand angle + offset - own angle) + damping (the same in rates).
std_msgs/Header header
float64[2] torque       # [N m, -1e4..1e4]
float64[2] offset       # [rad, -50..50, held] from the hand wheel
float64[2] offset_rate  # [rad/s, -1e3..1e3]
float64[2] stiffness    # [N m/rad, 0..1e5]
float64[2] damping      # [N m s/rad, 0..1e3]
float64 engage          # [1, 0..1] up to 0.25 the motors are off and the gear is locked
