"""Other names for a project's series, carried through its settings and its results. No number changes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import Any

from engine.comparison.plan import Pair, Pairing
from engine.data.deriving import ARITHMETIC, Derivation, parse
from engine.data.options import ImportChoices
from engine.data.preparing import Preparation, steps_in_words
from engine.data.sample import Sample
from engine.data.table import Table
from engine.project.project import Project
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.notices import Notice

_NAMING = ("series", "log", "carry_forward", "affected", "exogenous", "normalise_on")  # the settings, besides derive


class Renaming:
    """From the names of the table `old` to those of `new`. A series that `names` lacks keeps its name."""

    def __init__(self, old: Table, new: Table, names: Mapping[str, str]) -> None:
        self._old, self._new = old, new
        self._names = {other: names.get(name, name) for other, name in old.aliases} | dict(names)

    @classmethod
    def between(cls, project: Project, new: Table, choices: ImportChoices) -> "Renaming":
        """After a second reading of the files, a series is known by what they call it."""
        in_the_file, given = {name: own for own, name in project.choices.renames}, dict(choices.renames)
        own_names = {name: in_the_file.get(name, name) for name in project.table.names}
        known = dict(new.aliases) | given
        return cls(project.table, new, {name: known.get(own, own) for name, own in own_names.items()})

    def of_project(self, project: Project) -> Project:
        parts = {field.name: getattr(project, field.name) for field in fields(project) if field.name != "table"}
        return replace(project, table=self._new, **{name: self._of_part(part, None) for name, part in parts.items()})

    def of_settings(self, settings: Settings) -> Settings:
        names, derive = self._with_derived(settings)
        changes: dict[str, Any] = {"derive": derive}
        for field in _NAMING:
            if isinstance(value := getattr(settings, field), tuple):
                changes[field] = tuple(names.get(name, name) for name in value)
            elif isinstance(value, str):
                changes[field] = names.get(value, value)
        return replace(settings, **changes)

    def of_pairing(self, pairing: Pairing) -> Pairing:
        return replace(
            pairing,
            series=tuple(map(self._of_name, pairing.series)),
            against=pairing.against and self._of_name(pairing.against),
            own_dates=tuple((self._of_name(name), date) for name, date in pairing.own_dates),
        )

    def _of_name(self, name: str) -> str:
        return self._names.get(name, name)

    def _with_derived(self, settings: Settings) -> tuple[dict[str, str], tuple[str, ...]]:
        """The names, and the definitions in them. A derived series gives way to a series that takes its name."""
        names, known, texts = dict(self._names), self._old, []
        for text in settings.derive:
            with suppress(InputError):  # one that is refused stays as it was typed
                old = parse(text, known)
                known, name = replace(known, names=(*known.names, old.name)), old.name
                while name in self._new.names:
                    name += " (derived)"
                first = names.get(old.first, old.first) if isinstance(old.first, str) else old.first
                named = old.operation in ARITHMETIC and isinstance(old.second, str)
                new = Derivation(
                    name, old.operation, first, names.get(str(old.second), old.second) if named else old.second
                )
                names[old.name], text = name, text if new == old else str(new)
            texts.append(text)
        return names, tuple(texts)

    def _of_part(self, part: Any, settings: Settings | None) -> Any:
        """Whatever results hold, they name series only in settings, samples, pairs and notices."""
        if isinstance(part, Settings):
            return self.of_settings(part)
        if isinstance(part, Sample) and settings:
            return self._of_sample(part, settings)
        if isinstance(part, Pairing):
            return self.of_pairing(part)
        if isinstance(part, Pair):
            return Pair(self._of_name(part.series), self._of_name(part.against), part.date)
        if isinstance(part, Notice):
            return replace(part, series=tuple(self._names.get(name, name) for name in part.series))
        if type(part) is tuple:
            renamed = tuple(self._of_part(each, settings) for each in part)
            return part if all(new is old for new, old in zip(renamed, part, strict=True)) else renamed
        if not is_dataclass(part) or isinstance(part, type):
            return part
        settings = own if isinstance(own := getattr(part, "settings", None), Settings) else settings
        values = {field.name: getattr(part, field.name) for field in fields(part) if field.init}
        changes = {name: new for name, old in values.items() if (new := self._of_part(old, settings)) is not old}
        return replace(part, **changes) if changes else part

    def _of_sample(self, sample: Sample, settings: Settings) -> Sample:
        names = self._with_derived(settings)[0]
        return replace(
            sample,
            names=tuple(names.get(name, name) for name in sample.names),
            exogenous_names=tuple(names.get(name, name) for name in sample.exogenous_names),
            notes=self._of_part(sample.notes, settings),
            aliases=self._new.aliases,
            steps=tuple(steps_in_words(self._new, Preparation.of(self.of_settings(settings)))),
        )
