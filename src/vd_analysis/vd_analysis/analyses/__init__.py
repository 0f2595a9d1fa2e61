"""The analyses that a scenario can ask for."""

from vd_analysis.analyses.agreement import Estimation, LogAgreement
from vd_analysis.analyses.frequency_response import FrequencyResponse
from vd_analysis.analyses.lane_keeping import LaneKeeping
from vd_analysis.analyses.reaction_force import ReactionForce
from vd_analysis.analyses.speed_tracking import SpeedTracking
from vd_analysis.analyses.step_response import StepResponse
from vd_analysis.analyses.summary import Summary
from vd_analysis.analyses.torque_loop import TorqueLoop
from vd_analysis.analyses.traction import Traction
from vd_analysis.analysis import Analysis
from vd_core.schema import Model


class Analyses(Model):
    summary: Summary = Summary()
    step_response: StepResponse | None = None
    traction: Traction | None = None
    speed_tracking: SpeedTracking | None = None
    reaction_force: ReactionForce | None = None
    torque_loop: TorqueLoop | None = None
    frequency_response: FrequencyResponse | None = None
    lane_keeping: LaneKeeping | None = None
    estimation: Estimation | None = None
    log_agreement: LogAgreement | None = None

    def chosen(self) -> list[Analysis]:
        """Those in use, with the general summary last."""
        return [*(value for name, value in self if value and name != "summary"), self.summary]
