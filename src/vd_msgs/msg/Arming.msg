# Whether the car's actuators may be commanded.
std_msgs/Header header
float64 armed  # [1, 0..1] above 0.5 lets commands out
float64 since  # [s, 0..1e10] system time of the arming, which tells it from an earlier one
