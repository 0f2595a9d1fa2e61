# Where the car's energy has gone since the start. Used less recovered is the sum of the fields
# after them, and of the gain in the energy of motion.
std_msgs/Header header
float64 power      # [W, -1e10..1e10] drawn from battery or fuel now; negative when charging
float64 used       # [J, 0..1e15] drawn from battery or fuel
float64 recovered  # [J, 0..1e15] returned to the battery
float64 brakes     # [J, -1e15..1e15] burnt in the friction brakes
float64 driveline  # [J, -1e15..1e15] lost in motors, engines and differentials
float64 auxiliary  # [J, 0..1e15] drawn by the rest of the car
float64 rolling    # [J, -1e15..1e15] lost to rolling resistance
float64 slip       # [J, -1e15..1e15] lost as the tyres slip
float64 air        # [J, -1e15..1e15] given to the air
float64 climb      # [J, -1e15..1e15] stored as height
