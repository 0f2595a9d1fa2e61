"""Compares sets of values with the best so far, in as few runs as will tell."""

from collections.abc import Callable, Sequence
from math import dist, inf

from vd_studies.sweep.folder import Outcome
from vd_studies.tune.plan import Plan, Trial, Values
from vd_studies.tune.runs import Runner
from vd_studies.tune.scoring import NOT_PASSED, Passing


class Race:
    """A set runs first on the cases that the best one finds hardest, and drops out once it cannot
    win. Only a set that has run every case can become the best.
    """

    def __init__(self, plan: Plan, runner: Runner, tell: Callable[["Race"], None]) -> None:
        self.plan, self._runner, self._tell = plan, runner, tell
        self.start = self.best = tuple(each.held(each.start) for each in plan.ranges)
        self.tried: dict[Values, dict[Trial, Outcome]] = {
            self.start: runner.on(plan.tuned_on, self.start)
        }
        self.aim = Passing.starting_at(plan, self.outcomes)
        tell(self)

    @property
    def outcomes(self) -> dict[Trial, Outcome]:
        """Of the best values."""
        return {trial: self.tried[self.best][trial] for trial in self.plan.tuned_on}

    @property
    def cost(self) -> float:
        return self.aim.cost(self.tried[self.best])

    def shares(self, values: Values) -> list[float]:
        return [each.share(value) for each, value in zip(self.plan.ranges, values, strict=True)]

    def _run(self, jobs: list[tuple[Trial, Values]]) -> None:
        for (trial, values), outcome in zip(jobs, self._runner.run(jobs), strict=True):
            self.tried[values][trial] = outcome

    def _left(self, values: Values) -> list[Trial]:
        """The cases that a set has yet to run, the hardest first."""
        left = {t: o for t, o in self.outcomes.items() if t not in self.tried[values]}
        return sorted(left, key=lambda trial: self.aim.hardness(trial, left[trial]), reverse=True)

    def _estimate(self, values: Values) -> float:
        """As if it did as well as the best set in the cases that it has not run."""
        return self.aim.cost(self.outcomes | self.tried[values])

    def _promise(self, values: Values) -> tuple[float, float, float]:
        """Among equals, the one with most room goes first, and then the smallest change."""
        room = self.aim.least_margin(self.tried[values])
        return self._estimate(values), -room, dist(self.shares(values), self.shares(self.start))

    def _finish(self, values: Values, bar: float) -> bool:
        """Run its other cases a scenario at a time, the shortest first, while it is not worse."""
        lengths = {t.scenario: o.metrics.get("run_length", 0) for t, o in self.outcomes.items()}
        for scenario in sorted(lengths, key=lengths.__getitem__):
            if self.aim.cost(self.tried[values]) > bar:
                return False
            self._run([(t, values) for t in self._left(values) if t.scenario == scenario])
        return self.aim.cost(self.tried[values]) <= bar

    def _contenders(self, entrants: Sequence[Values]) -> list[Values]:
        """Once every case passes, less is at stake, and a set that falls behind drops out too."""
        bar = self.cost
        able = [values for values in entrants if self.aim.cost(self.tried[values]) < bar]
        return [values for values in able if bar >= NOT_PASSED or self._estimate(values) <= bar]

    def enter(self, sets: Sequence[Values], budget: int) -> list[float]:
        """The estimated cost of each. New sets beyond the budget are not run."""
        for values in sets:
            if len(self.tried) < budget:
                self.tried.setdefault(values, {})
        entrants = [values for values in dict.fromkeys(sets) if values in self.tried]
        while running := self._contenders(entrants):
            self._run([(left[0], values) for values in running if (left := self._left(values))])
            leader = min(self._contenders(running), key=self._promise, default=None)
            if leader and self._estimate(leader) <= self.cost:
                self._finish(leader, self.cost)
            done = [values for values in self._contenders(running) if not self._left(values)]
            self.best = min(done, key=self._promise, default=self.best)
            self._tell(self)
        return [self._estimate(values) if values in self.tried else inf for values in sets]

    def prefer(self, values: Values) -> None:
        """Take these values unless they are worse."""
        if values in self.tried or len(self.tried) < self.plan.budget:
            self.tried.setdefault(values, {})
            self._run([(trial, values) for trial in self._left(values)[:1]])
            if self._finish(values, self.cost):
                self.best = values
            self._tell(self)
