# Rear steer, active suspension and aerodynamic devices: as commanded, or as they stand.
std_msgs/Header header
float64 rear_steer           # [rad, -1..1, held] road-wheel angle, positive to the left
float64[4] suspension_force  # [N, -1e6..1e6] FL, FR, RL, RR; positive lifts the body
float64[2] rudder_angle      # [rad, -1..1] front, rear; positive pushes left
float64[2] wing_angle        # [rad, -1..1] front, rear; positive pushes down
float64 deployment           # [1, 0..1] how far the rudders and wings are out; 0 is stowed
