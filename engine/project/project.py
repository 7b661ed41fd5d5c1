"""All that a project file keeps."""

from dataclasses import dataclass, field

from engine.analysis.results import Results
from engine.analysis.scanning import Scan
from engine.data.options import ImportChoices
from engine.data.table import Table
from engine.settings import Settings


@dataclass(frozen=True, eq=False)
class Project:
    table: Table
    settings: Settings
    choices: ImportChoices = field(default_factory=ImportChoices)
    results: Results | None = None  # they carry the settings that made them, which may be older than these
    description: str = ""
    scan: Scan | None = None  # like the results, it carries the settings that made it
