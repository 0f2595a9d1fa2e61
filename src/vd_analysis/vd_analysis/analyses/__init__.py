"""The analyses that a scenario can ask for."""

from vd_analysis.analyses.acceleration import Acceleration
from vd_analysis.analyses.agreement import Estimation, LogAgreement
from vd_analysis.analyses.chatter import Chatter
from vd_analysis.analyses.contract import Analysis
from vd_analysis.analyses.disturbance import Disturbance
from vd_analysis.analyses.energy import Energy
from vd_analysis.analyses.frequency_response import FrequencyResponse
from vd_analysis.analyses.lane_change import LaneChange
from vd_analysis.analyses.lane_keeping import LaneKeeping
from vd_analysis.analyses.lap import Lap
from vd_analysis.analyses.manoeuvre import Manoeuvre
from vd_analysis.analyses.reaction_force import ReactionForce
from vd_analysis.analyses.ride import Ride
from vd_analysis.analyses.sine_with_dwell import SineWithDwell
from vd_analysis.analyses.speed_tracking import SpeedTracking
from vd_analysis.analyses.steady_circle import SteadyCircle
from vd_analysis.analyses.step_response import StepResponse
from vd_analysis.analyses.step_steer import StepSteer
from vd_analysis.analyses.summary import Summary
from vd_analysis.analyses.torque_loop import TorqueLoop
from vd_analysis.analyses.traction import Traction
from vd_analysis.analyses.validity import Validity
from vd_core.schema import Model, declared


class Analyses(Model):
    summary: Summary = Summary()
    energy: Energy = Energy()
    validity: Validity = Validity()
    manoeuvre: Manoeuvre = Manoeuvre()
    step_response: StepResponse | None = None
    traction: Traction | None = None
    speed_tracking: SpeedTracking | None = None
    reaction_force: ReactionForce | None = None
    torque_loop: TorqueLoop | None = None
    frequency_response: FrequencyResponse | None = None
    lane_keeping: LaneKeeping | None = None
    estimation: Estimation | None = None
    log_agreement: LogAgreement | None = None
    sine_with_dwell: SineWithDwell | None = None
    step_steer: StepSteer | None = None
    steady_circle: SteadyCircle | None = None
    lane_change: LaneChange | None = None
    disturbance: Disturbance | None = None
    ride: Ride | None = None
    acceleration: Acceleration | None = None
    lap: Lap | None = None
    chatter: Chatter | None = None

    @classmethod
    def offering(cls, metric: str) -> list[str]:
        """The keys of the analyses that have this metric."""
        kinds = {key: setting.inner for key, setting in declared(cls).items()}
        return [
            key
            for key, kind in kinds.items()
            if kind and issubclass(kind, Analysis) and metric in kind.metrics()
        ]

    def general(self) -> list[Analysis]:
        """The four that every run has."""
        return [self.summary, self.manoeuvre, self.energy, self.validity]

    def own(self) -> list[Analysis]:
        """Those that the scenario asks for."""
        general = self.general()
        return [value for _, value in self if value and value not in general]

    def chosen(self) -> list[Analysis]:
        """Those in use, with the general ones last."""
        return [*self.own(), *self.general()]
