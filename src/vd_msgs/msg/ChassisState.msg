# Motion of the centre of gravity, in a frame that yaws with the car and stays level with the road.
std_msgs/Header header
float64 vx          # [m/s, -300..300] forward speed
float64 vy          # [m/s, -300..300] speed to the left
float64 yaw_rate    # [rad/s, -20..20] positive turning left
float64 side_slip   # [rad, -3.2..3.2] atan(vy / |vx|)
float64 ax          # [m/s^2, -200..200] forward acceleration, as an accelerometer reads it
float64 ay          # [m/s^2, -200..200] acceleration to the left, as an accelerometer reads it
float64 az          # [m/s^2, -1000..1000] upward acceleration of the body, without gravity
float64 roll        # [rad, -1..1] positive right side down
float64 pitch       # [rad, -1..1] positive nose down
float64 heave       # [m, -10..10] height above the static position
float64 roll_rate   # [rad/s, -50..50]
float64 pitch_rate  # [rad/s, -50..50]
float64 heave_rate  # [m/s, -50..50]
