# How far a test procedure has got.
std_msgs/Header header
float64 manoeuvre        # [1, 0..1e4] how many have begun
float64 reference_angle  # [rad, 0..50] the hand-wheel angle found for the set lateral acceleration
float64 finished         # [1, 0..1] 1 ends the run; 0.75 ends it as stalled
