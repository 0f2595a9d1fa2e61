# The four wheels, in the order FL, FR, RL, RR. Forces are in each wheel's own frame.
std_msgs/Header header
float64[4] spin         # [rad/s, -1e5..1e5] positive rolling forwards
float64[4] slip_ratio   # [1, -2..2] (R spin - v) / max(|R spin|, |v|); positive driving
float64[4] slip_angle   # [rad, -3.2..3.2] positive when the tyre pushes left
float64[4] load         # [N, 0..1e7] vertical force
float64[4] force_x      # [N, -1e7..1e7] forward force of the road on the tyre
float64[4] force_y      # [N, -1e7..1e7] leftward force of the road on the tyre
float64[4] load_rate    # [1, 0..10] horizontal force over vertical force
float64[4] friction     # [1, 0..10] friction coefficient between this tyre and the road
float64[4] steer_angle  # [rad, -3.2..3.2] positive to the left
float64[4] stroke       # [m, -10..10] suspension travel, positive in rebound
float64[4] torque       # [N m, -1e6..1e6] motor torque that the wheel receives
float64[4] road_height  # [m, -10..10] of the road under the tyre, above its mean plane
