# The yaw moment that the chassis controller wants, and what makes it. All are positive to the left.
std_msgs/Header header
float64 wanted        # [N m, -1e8..1e8] in all
float64 by_steering   # [N m, -1e8..1e8] front and rear steer, and rudders
float64 by_motors     # [N m, -1e8..1e8] motors that drive one wheel each
float64 by_brakes     # [N m, -1e8..1e8] slowing one side of the car, or letting off its other side
float64 front_steer   # [rad, -1..1] road-wheel angle that active front steering is to add
float64 in_charge     # [1, 0..1] 1 while it also keeps the car straight on split friction
float64[4] may_slide  # [1, 0..1] FL, FR, RL, RR; 1 lets a wheel be braked far past the slip limit
