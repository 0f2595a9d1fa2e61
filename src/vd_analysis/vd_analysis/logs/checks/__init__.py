"""A log against itself: whatever two of its channels both tell of, they must agree on."""

from vd_analysis.logs.checks.bounds import drop_glitches, drop_impossible
from vd_analysis.logs.checks.frames import check_mounting, check_speed_frame
from vd_analysis.logs.checks.signs import check_signs
from vd_analysis.logs.checks.survey import Survey
from vd_analysis.logs.checks.units import check_units
from vd_analysis.logs.map_file import SignalMap
from vd_analysis.logs.reading import Reading


def check(reading: Reading, mapping: SignalMap) -> None:
    """Each check mends the survey, so that one fault is named once."""
    drop_glitches(reading)
    survey = Survey(reading)
    check_speed_frame(survey)
    check_mounting(survey, mapping.imu_mounting)
    check_units(survey)
    check_signs(survey)
    drop_impossible(reading)
