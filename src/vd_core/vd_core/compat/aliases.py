"""Where the modules and names of the first release are today. New code uses the right-hand side.

"old.module": "new.module"             the module, apart from the names that are listed for it
"old.module:a b": "new.module"         these names alone
"old.module:a": "new.module:b"         one name, which is now called otherwise
"""

ALIASES = {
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
