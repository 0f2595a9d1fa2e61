# How far the estimator's states can be trusted. Wheels are in the order FL, FR, RL, RR.
std_msgs/Header header
float64 ready                 # [1, 0..1] 0 until the sensors have spoken, while every state reads zero
float64 latency               # [s, 0..1] age of the wheel speeds and forces
float64 speed_error           # [m/s, 0..10] by how much the speed may be off, while no wheel shows it
float64 side_slip_error       # [rad, 0..10] by how much the side slip may be off
float64 sliding               # [1, 0..1] 1 while the tyres do not answer as gripping ones would
float64 bank                  # [m/s^2, -200..200] what the road's bank adds to the reading of ay
float64[4] friction_known     # [1, 0..1] 1 where a tyre has just shown its friction, 0 for a guess
float64 gyro_failed           # [1, 0..1] 1 while the wheel speeds stand in for the yaw rate sensor
float64 accelerometer_failed  # [1, 0..1] 1 while a model stands in for either of its axes
float64 steering_failed       # [1, 0..1] 1 while the steering angle does not fit the car's motion
float64[4] wheel_failed       # [1, 0..1] 1 while the axle's other wheel stands in for this sensor
