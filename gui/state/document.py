"""The open project, with undo and redo of its settings. Only the GUI thread touches it."""

import time
from dataclasses import fields as parts_of
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from engine.analysis.results import Results
from engine.comparison.plan import Pair, Pairing, pair_settings
from engine.comparison.results import Comparison
from engine.data.formats.opening import Source
from engine.data.options import ImportChoices
from engine.data.preparing import Preparation, prepared
from engine.data.table import Table
from engine.project.project import Project
from engine.project.renaming import Renaming
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.notices import Remedy

_MERGE_SECONDS = 0.8  # the steps of one drag are undone together
_SERIES_AT_FIRST = 5


class Document(QObject):
    opened = Signal()  # another table
    renamed = Signal()  # the same numbers under other names
    changed = Signal()  # anything

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        self.path: Path | None = None
        self.title = ""
        self.sources: tuple[Source, ...] = ()  # the files or pasted text behind the table, while they are known
        self._saved: Project | None = None
        self._undo: list[Settings] = []
        self._redo: list[Settings] = []
        self._steps_aside: tuple[list[Settings], list[Settings]] = [], []  # of the study, while a pair is open
        self._gesture: tuple[tuple[str, ...], float] | None = None

    @property
    def settings(self) -> Settings:
        return self.project.settings if self.project else Settings(date="")

    @property
    def table(self) -> Table:
        """With the series that the settings make, or as read while one of those steps is refused."""
        assert self.project
        return _prepared_if_possible(self.project.table, self.settings)

    @property
    def results(self) -> Results | None:
        return self.project.results if self.project else None

    @property
    def current_results(self) -> Results | None:
        """The results, unless a setting has changed since they were computed."""
        return self.results if self.results and self.results.settings == self.settings else None

    @property
    def modified(self) -> bool:
        now, saved = self.project, self._saved
        return now is not None and not (saved and (same_work(now, saved) or _only_looking(now, saved)))

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def open(
        self,
        project: Project,
        title: str,
        path: Path | None = None,
        sources: tuple[Source, ...] = (),
        unsaved: bool = False,
    ) -> None:
        self.project, self.title, self.path, self.sources = project, title, path, sources
        self._saved, self._undo, self._redo, self._gesture = None if unsaved else project, [], [], None
        self._steps_aside = [], []
        self.opened.emit()
        self.changed.emit()

    def change(self, dragging: bool = False, **fields: Any) -> None:
        """Raises InputError, and changes nothing, if the settings would be invalid."""
        settings = replace(self.settings, **fields)
        if not self.project or settings == self.settings:
            return
        names, now = tuple(fields), time.monotonic()
        if not (dragging and self._gesture and self._gesture[0] == names and now - self._gesture[1] < _MERGE_SECONDS):
            self._undo.append(self.settings)
        self._redo, self._gesture = [], (names, now) if dragging else None
        self._update(settings=settings)

    def apply(self, remedy: Remedy) -> None:
        remedied = self.settings.remedied(remedy)
        self.change(**{name: getattr(remedied, name) for name, _ in remedy.changes})

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def set_results(self, results: Results) -> None:
        self._update(results=results)

    def set_scan(self, scan: object) -> None:
        self._update(scan=scan)

    def set_comparison(self, **parts: Pairing | Comparison) -> None:
        """Its `pairing`, or the `comparison` itself."""
        self._update(**parts)

    def visit(self, settings: Settings, results: Results | None) -> None:
        """Sets the project's own study aside, with its undo history, for one pair of the comparison."""
        assert self.project
        self._steps_aside, self._undo, self._redo, self._gesture = (self._undo, self._redo), [], [], None
        self.project = self.project.with_pair_in_view(settings, results)
        self.changed.emit()

    def come_back(self) -> None:
        if self.project and self.project.set_aside:
            (self._undo, self._redo), self._steps_aside, self._gesture = self._steps_aside, ([], []), None
            self.project = self.project.with_its_own_study()
            self.changed.emit()

    def reread(self, table: Table, choices: ImportChoices, sources: tuple[Source, ...]) -> None:
        """Notes another way of reading the same numbers. The results and the undo history follow any new names."""
        assert self.project
        self.sources, old = sources, self.project.table
        if table.names != old.names:
            renaming = Renaming(old, table, dict(zip(old.names, table.names, strict=True)))
            self.project = replace(renaming.of_project(self.project), choices=choices)
            self._undo, self._redo = (list(map(renaming.of_settings, steps)) for steps in (self._undo, self._redo))
            self._steps_aside = [], []
            self.renamed.emit()
            self.changed.emit()
        elif (table.notes, choices) != (self.project.table.notes, self.project.choices):
            self._update(table=table, choices=choices)

    def mark_saved(self, path: Path) -> None:
        self.path, self.title, self._saved = path, path.stem, self.project
        self.changed.emit()

    def _step(self, source: list[Settings], target: list[Settings]) -> None:
        if source:
            target.append(self.settings)
            self._gesture = None
            self._update(settings=source.pop())

    def _update(self, **fields: Any) -> None:
        assert self.project
        self.project = replace(self.project, **fields)
        self.changed.emit()


def _prepared_if_possible(table: Table, settings: Settings) -> Table:
    try:
        return prepared(table, Preparation.of(settings))
    except InputError:
        return table


def same_work(one: Project, other: Project) -> bool:
    """Every part counts, also any that a project gains."""
    pairs = ((getattr(one, part.name), getattr(other, part.name)) for part in parts_of(Project))
    return all(
        mine is theirs or (isinstance(mine, Settings | ImportChoices | Pairing) and mine == theirs)
        for mine, theirs in pairs
    )


def _only_looking(now: Project, saved: Project) -> bool:
    """Whether a pair is open just as the saved comparison has it, which a double click would bring back."""
    found = now.comparison
    if not (found and now.set_aside and same_work(now.with_its_own_study(), saved) and len(now.settings.series) == 2):
        return False
    series, against = now.settings.series
    return now.settings == pair_settings(found.settings, Pair(series, against, now.settings.date)) and not now.scan


def same_numbers(one: Table, other: Table) -> bool:
    return (
        one.frequency == other.frequency
        and np.array_equal(one.dates, other.dates)
        and np.array_equal(one.values, other.values, equal_nan=True)
    )


def new_project(table: Table, choices: ImportChoices, earlier: Settings | None = None) -> Project:
    """A few series start out chosen. After a second reading of the same files, `earlier` settings are kept."""
    filled = tuple(name for name, values in zip(table.names, table.values.T, strict=True) if not np.isnan(values).all())
    series = filled if len(filled) <= _SERIES_AT_FIRST else filled[:2]
    if earlier is None:
        return Project(table, Settings(date="", series=series), choices)

    earlier = replace(earlier, carry_forward=tuple(name for name in earlier.carry_forward if name in table.names))
    present = _prepared_if_possible(table, earlier).names

    def surviving(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name in present)

    settings = replace(
        earlier,
        series=kept if len(kept := surviving(earlier.series)) > 1 else series,
        log=earlier.log if isinstance(earlier.log, bool) else surviving(earlier.log),
        affected=earlier.affected if earlier.affected in kept else None,
        exogenous=surviving(earlier.exogenous),
        normalise_on=surviving(earlier.normalise_on),
        derive=earlier.derive if len(present) > len(table.names) else (),
        relation=earlier.relation if kept == earlier.series else (),
    )
    return Project(table, settings, choices)
