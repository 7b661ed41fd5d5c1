"""What is learnt about the dates that an analysis was given."""

from dataclasses import dataclass

from engine.answer.kinds import Change
from engine.inference.outcome import Outcome
from engine.support.notices import Notice


@dataclass(frozen=True, eq=False)
class DatedChange:
    """At one date, between the regimes on either side of it."""

    test: Outcome
    change: Change | None = None  # only if the test rejects


@dataclass(frozen=True, eq=False)
class Dating:
    search: Outcome | None = None  # the test that allows for the search, if the date was estimated
    changes: tuple[DatedChange, ...] = ()  # with later dates: one for each date, the first included
    jumped: bool = False  # the search found a lasting jump of the gap at the first date
    better_date: Notice | None = None  # the data point clearly to another date

    @property
    def overall_test(self) -> Outcome | None:
        """What takes the overall test's place: the search, or else any verdict on the first change."""
        return self.search or next((each.test for each in self.changes[:1] if not each.test.no_verdict), None)
