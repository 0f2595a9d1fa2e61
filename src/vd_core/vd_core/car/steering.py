"""The steering as the vehicle file describes it."""

from vd_core.schema import Model, setting


class Rig(Model):
    """The planetary-gear steering. The defaults are Aoki's (2005), unless marked as chosen."""

    gear_ratio: float = setting(3.0, "1", "Ring teeth over sun teeth.", gt=0)
    hand_inertia: float = setting(0.001, "kg m^2", "Hand wheel and carrier.", gt=0)
    hand_damping: float = setting(0.01, "N m s/rad", "Of the hand wheel.", ge=0)
    ring_inertia: float = setting(0.001, "kg m^2", "Ring and its motor.", gt=0)
    ring_damping: float = setting(0.01, "N m s/rad", "Of the ring.", ge=0)
    ring_torque: float = setting(10.0, "N m", "Limit of the ring motor; chosen.", gt=0, le=1e4)
    shaft_stiffness: float = setting(200.0, "N m/rad", "From sun to pinion.", gt=0)
    shaft_damping: float = setting(0.1, "N m s/rad", "Chosen; with none the shaft rings.", ge=0)
    main_inertia: float = setting(0.04, "kg m^2", "The main motor's part of 0.1; chosen.", gt=0)
    pinion_inertia: float = setting(0.06, "kg m^2", "The road side's part; chosen.", gt=0)
    main_torque: float = setting(60.0, "N m", "Limit at the pinion; chosen.", gt=0, le=1e4)
    worm_stiffness: float = setting(10_000.0, "N m/rad", "At the pinion; chosen.", gt=0)
    worm_damping: float = setting(10.0, "N m s/rad", "At the pinion; chosen.", ge=0)
    load_stiffness: float = setting(10.0, "N m/rad", "The bench's, and the nominal load's.", ge=0)
    load_damping: float = setting(1.0, "N m s/rad", "Of the road side, on bench or car.", ge=0)


class Steering(Model):
    ratio: float = setting(..., "1", "Pinion angle over road-wheel angle.", gt=0)
    lock: float = setting(0.6, "rad", "Greatest road-wheel angle.", gt=0, le=1.2)
    ackermann: float = setting(
        0.0, "1", "0 keeps the front wheels parallel; 1 gives no scrub.", ge=-1, le=1
    )
    caster_trail: float = setting(0.02, "m", "Mechanical trail.")
    assist: float = setting(4.0, "1", "The hands carry 1 / (1 + assist) of the load.", ge=0)
    compliance_lag: float = setting(0.01, "s", "Time constant of compliance steer.", ge=0.002)
    active: bool = setting(
        False, "", "Whether the `rig` may add to the driver's angle, for control."
    )
    rig: Rig = Rig()

    @property
    def hand_lock(self) -> float:
        """The greatest angle of the pinion."""
        return self.lock * self.ratio
