"""All that a project file keeps."""

from dataclasses import dataclass, field, replace

from engine.analysis.results import Results
from engine.analysis.scanning import Scan
from engine.comparison.plan import Pairing
from engine.comparison.results import Comparison
from engine.data.options import ImportChoices
from engine.data.table import Table
from engine.settings import Settings


@dataclass(frozen=True, eq=False)
class SetAside:
    """The project's own study, while one pair of its comparison stands in its place."""

    settings: Settings
    results: Results | None
    scan: Scan | None


@dataclass(frozen=True, eq=False)
class Project:
    table: Table
    settings: Settings
    choices: ImportChoices = field(default_factory=ImportChoices)
    results: Results | None = None  # they carry the settings that made them, which may be older than these
    description: str = ""
    scan: Scan | None = None  # like the results, it carries the settings that made it
    pairing: Pairing | None = None  # what is chosen under Compare many
    comparison: Comparison | None = None
    set_aside: SetAside | None = None

    def with_pair_in_view(self, settings: Settings, results: Results | None = None) -> "Project":
        aside = self.set_aside or SetAside(self.settings, self.results, self.scan)
        return replace(self, settings=settings, results=results, scan=None, set_aside=aside)

    def with_its_own_study(self) -> "Project":
        return replace(self, **vars(self.set_aside), set_aside=None) if self.set_aside else self
