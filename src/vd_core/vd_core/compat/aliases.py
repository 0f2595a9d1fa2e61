"""Where the modules and names of the first release are today. New code uses the right-hand side.

"old.module": "new.module"             the module, apart from the names that are listed for it
"old.module:a b": "new.module"         these names alone
"old.module:a": "new.module:b"         one name, which is now called otherwise
"""

ALIASES = {
    "vd_control.aero_laws": "vd_control.chassis_lq.aero_laws",
    "vd_control.afs": "vd_control.afs.node",
    "vd_control.afs_sources": "vd_control.afs.sources",
    "vd_control.allocation": "vd_control.chassis_lq.allocation",
    "vd_control.chassis_lq": "vd_control.chassis_lq.node",
    "vd_control.estimator": "vd_control.estimator.node",
    "vd_control.filters": "vd_control.afs.smoothing",
    "vd_control.lq_design": "vd_control.chassis_lq.design",
    "vd_control.lq_schedule": "vd_control.chassis_lq.schedule",
    "vd_control.peak_seeker": "vd_control.traction_limiter.peak_seeker",
    "vd_control.planner": "vd_control.speed_pattern.planner",
    "vd_control.riccati": "vd_control.chassis_lq.riccati",
    "vd_control.ride_estimation": "vd_control.estimator.ride",
    "vd_control.slip_estimation": "vd_control.estimator.slip",
    "vd_control.speed_estimation": "vd_control.estimator.speed",
    "vd_control.speed_pattern": "vd_control.speed_pattern.node",
    "vd_control.speed_tracker": "vd_control.speed_pattern.tracker",
    "vd_control.traction_limiter": "vd_control.traction_limiter.node",
    "vd_core.aero": "vd_core.car.aero",
    "vd_core.brush_tyre": "vd_core.car.brush_tyre",
    "vd_core.compiler": "vd_core.engine.compiler",
    "vd_core.course": "vd_core.manoeuvres.lane_change",
    "vd_core.driveline": "vd_core.car.driveline",
    "vd_core.friction": "vd_core.car.friction",
    "vd_core.graph": "vd_core.engine.graph",
    "vd_core.guard": "vd_core.ros.guard",
    "vd_core.health": "vd_core.ros.health",
    "vd_core.imu": "vd_core.car.imu",
    "vd_core.intrinsics": "vd_core.engine.intrinsics",
    "vd_core.messages": "vd_core.ros.messages",
    "vd_core.qos": "vd_core.ros.qos",
    "vd_core.standard_tests": "vd_core.manoeuvres.sine_with_dwell",
    "vd_core.stopping": "vd_core.engine.stopping",
    "vd_core.tyre_properties": "vd_core.car.tyre_properties",
    "vd_core.units": "vd_core.files.units",
}
