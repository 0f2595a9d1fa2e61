"""Whether the manoeuvre happened, and which metrics cannot be trusted if it did not."""

from collections.abc import Collection, Iterable, Iterator

from vd_analysis.analyses import Analyses
from vd_analysis.analyses.contract import Analysis, TooShort
from vd_analysis.analyses.manoeuvre import is_scripted
from vd_analysis.run import Run
from vd_analysis.signals import MissingSignalError
from vd_core.errors import listed

NO_SIGNAL = "the recording has no signal"


def cause_of(error: MissingSignalError) -> str:
    """The error holds either a signal's name or words."""
    words: str = error.args[0]
    return words if " " in words else f"{NO_SIGNAL} {words}"


def _finds_its_manoeuvre(analysis: Analysis, analyses: Analyses) -> bool:
    """In any log, at whatever time it was driven."""
    states_needs = type(analysis).unmet_needs is not Analysis.unmet_needs
    return states_needs and analysis not in (analyses.chatter, *analyses.general())


class Shortfall:
    """`lost` holds the checked metrics that have no value, each with its cause.

    With no checks, only the analyses that the scenario has asked for have needs.
    """

    def __init__(
        self, run: Run, analyses: Analyses, checked: Collection[str], lost: dict[str, str]
    ) -> None:
        chosen, general = analyses.chosen(), analyses.manoeuvre
        every = {name: method for each in chosen for name, method in each.metrics().items()}
        self._whole = [name for name, method in every.items() if method.whole]
        self._lost, self._unmet, self.untrusted = lost, list[str](), set[str]()
        self.void = set[str]()  # of the untrusted, those whose manoeuvre did not happen at all
        if checked and not self._hear(general.unmet_needs(run), every):
            return
        for analysis in chosen:
            if analysis is not general:
                self._hear(analysis.unmet_needs(run), analysis.metrics())
        found = any(_finds_its_manoeuvre(analysis, analyses) for analysis in chosen)
        if checked and (is_scripted(run) or not found):
            self._hear(general.unplayed(run), every)
        self._hear((cause for cause in lost.values() if isinstance(cause, TooShort)), ())

    def _hear(self, unmet: Iterator[str], own: Iterable[str]) -> bool:
        """False if the manoeuvre did not happen at all."""
        try:
            for reason in unmet:
                self._unmet.append(reason)
                self.untrusted.update(self._whole)
        except MissingSignalError as error:
            self._unmet.append(cause_of(error))
            self.void.update(own)
            self.untrusted.update(self.void, self._whole)
            return False
        return True

    def reasons(self, settled: Collection[str] = ()) -> tuple[str, ...]:
        """In sentences, without those that follow from another, or are of `settled` metrics."""
        lengths = [reason for reason in self._unmet if isinstance(reason, TooShort)]
        reasons = [*sorted(lengths, key=lambda reason: reason.needed)[-1:]]
        others = [reason for reason in self._unmet if reason not in lengths]
        names: dict[str, list[str]] = {}
        for name, cause in self._lost.items():
            told = name in self.untrusted or name in settled
            if not told and (cause.startswith(NO_SIGNAL) or not self._unmet):
                names.setdefault(cause, []).append(name)
        unmeasured = [
            f"nothing is measured for {listed(each)}, since {why}"
            + "; set that check to null to do without it" * why.startswith(NO_SIGNAL)
            for why, each in names.items()
        ]
        return tuple(
            dict.fromkeys(f"{r[0].upper()}{r[1:]}." for r in (*reasons, *others, *unmeasured))
        )
