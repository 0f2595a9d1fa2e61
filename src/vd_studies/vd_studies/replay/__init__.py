"""A measured log through the plant, given its steering and speed; and through the estimator."""

from vd_studies.replay.estimation import estimate
from vd_studies.replay.log import Log
from vd_studies.replay.scenario import SPEED_GAIN, SPEED_WINDOW, replay_scenario
from vd_studies.replay.scoring import against_log
from vd_studies.replay.stretches import PERIOD

__all__ = [
    "PERIOD",
    "SPEED_GAIN",
    "SPEED_WINDOW",
    "Log",
    "against_log",
    "estimate",
    "replay_scenario",
]
