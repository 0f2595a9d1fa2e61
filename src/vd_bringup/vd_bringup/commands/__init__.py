"""One module for each subcommand of `vd`, with `add_arguments` and `main`."""

COMMANDS = {
    "list": "List the built-in scenarios, vehicles and nodes.",
    "run": "Run a scenario, record it and judge it.",
    "analyze": "Judge and report on any bag or log.",
    "compare": "Overlay runs, or a scenario's variants, and tabulate the differences.",
    "sweep": "Run a grid or Monte Carlo study of a scenario, on all cores or a cluster.",
    "standards": "Tabulate the passive car against the controlled one on every standard test.",
    "campaign": "Count where control wins and loses, on many random cars.",
    "margins": "Give a vehicle's gain, phase and delay margins, and check them by simulation.",
    "export": "Write a bag's signals as CSV or Parquet.",
    "rerun": "Pass a bag's inputs through a controller with new parameters.",
    "replay": "Drive the plant with a log's steering and speed, and report the error.",
    "fit": "Identify a car, and the calibration of its sensors, from logs.",
    "tyre": "Plot the curves of a .tir file or of a vehicle's tyre.",
    "node": "Run one node of a scenario: on another host, or to restart it.",
    "car": "Run the estimator, the controllers and a recorder on a real car, until Ctrl-C.",
    "arm": "Arm or disarm a running car.",
    "keyboard": "Drive by hand from this terminal, through a running teleop node.",
    "can": "Drive a CAN bus, emulate a car on one, or import a CAN log.",
    "bench": "Measure the suite's speed beside its baselines.",
    "exec": "Run any command where rclpy and vd_msgs import.",
}
