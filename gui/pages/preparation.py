"""Making the series of the study from the table as read, by menus."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QMenu, QVBoxLayout, QWidget

from engine.data.deriving import ARITHMETIC, Derivation, parse, with_derived
from engine.data.periods import period_label
from engine.data.preparing import AGGREGATE_WORDS, Preparation
from engine.data.sample import series_names
from engine.data.table import Table
from engine.support.errors import InputError
from gui.state.document import Document
from gui.widgets.basics import Banner, caption, clear, label, link, literal, row, tooltip
from gui.widgets.options import Choice, Options

_KINDS = {
    "Ratio of two series": ("/", "Divided by"),
    "Difference": ("-", "Less"),
    "Product": ("*", "Times"),
    "Sum": ("+", "Plus"),
    "Growth rate, in percent": ("growth", "Over how many periods"),
    "Rescaled by a number": ("rescale", "Times"),
    "Index": ("index", "100 in the period"),
}
_FREQUENCIES = {None: "As read", "weekly": "Weekly", "monthly": "Monthly", "quarterly": "Quarterly", "annual": "Annual"}
_MOST_IN_A_MENU = 40


def periods_typed(text: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in re.split("[,;]", text) if part.strip())


class PreparationPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._steps, self._shown = document, QVBoxLayout(), Preparation()
        self.removers: dict[str, QWidget] = {}  # by the name of the series
        self.make = link("Make a new series…", "A ratio, a difference, a growth rate or an index.", self._make)
        self.carry = link(
            "Carry a series forward", "For one that is listed only when it changes, such as a policy rate."
        )
        self.carry.setMenu(menu := QMenu(self.carry))
        menu.aboutToShow.connect(self._list_carriable)
        self.options = Options(document)
        self.options.choice("frequency", "Frequency", "Lower it, to one value a period.", _FREQUENCIES)
        tip = "Averages suit prices, last values stocks, and sums flows."
        self.options.choice(
            "aggregate", "", tip, {key: f"The {words} of each period" for key, words in AGGREGATE_WORDS.items()}
        )
        tip = (
            "Single periods (2020-04-20) or spans (2020-03..2020-06), with commas between. Their neighbours then meet."
        )
        self.options.text("exclude", "Leave out dates", tip, "such as 2020-04-20", periods_typed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._steps)
        for widget in (self.make, self.carry, self.options):
            layout.addWidget(widget)

    def refresh(self) -> None:
        steps = Preparation.of(self._document.settings)
        self.options.show_settings()
        self.options.controls["aggregate"].setVisible(steps.frequency is not None)
        if steps == self._shown:
            return
        self._shown, self.removers = steps, {}
        clear(self._steps)
        for name in steps.carry_forward:
            self._add_step(name, f"{name} is carried forward", carried=True)
        for derivation in self._derivations():
            self._add_step(derivation.name, derivation.in_words(), carried=False)

    def _derivations(self) -> list[Derivation]:
        """As far as they can be read."""
        assert self._document.project
        table, found = self._document.project.table, []
        for text in self._document.settings.derive:
            try:
                found.append(parse(text, table))
            except InputError:
                break
            table = replace(table, names=(*table.names, found[-1].name))
        return found

    def _add_step(self, name: str, words: str, carried: bool) -> None:
        self.removers[name] = link("Remove", "", lambda: self._stop_carrying(name) if carried else self._remove(name))
        line = QWidget()
        line.setLayout(row(caption(words), self.removers[name]))
        self._steps.addWidget(line)

    def _list_carriable(self) -> None:
        assert self._document.project
        menu, settings, names = self.carry.menu(), self._document.settings, self._document.project.table.names
        menu.clear()
        chosen = [name for name in (*settings.series, *settings.exogenous) if name in names]
        for name in list(dict.fromkeys([*chosen, *names]))[:_MOST_IN_A_MENU]:
            if name not in settings.carry_forward:
                menu.addAction(
                    literal(name),
                    partial(self._carry, name),
                )

    def _carry(self, name: str) -> None:
        self._document.change(carry_forward=(*self._document.settings.carry_forward, name))

    def _stop_carrying(self, name: str) -> None:
        self._document.change(
            carry_forward=tuple(each for each in self._document.settings.carry_forward if each != name)
        )

    def _make(self) -> None:
        table, settings = self._document.table, self._document.settings
        dialog = NewSeriesDialog(table, self)
        if dialog.exec() and (made := dialog.derivation):
            # The new series usually takes the place of those that it is made from.
            chosen = series_names(table.names, settings)
            rest = tuple(name for name in chosen if name not in made.inputs) or chosen[-1:]
            self._choose((made.name, *rest), derive=(*settings.derive, str(made)))
        dialog.deleteLater()

    def _remove(self, name: str) -> None:
        """With every series that is made from it."""
        settings, gone, kept, freed = self._document.settings, {name}, [], list[str]()
        for derivation in self._derivations():
            if derivation.name in gone or gone & set(derivation.inputs):
                gone.add(derivation.name)
                freed += derivation.inputs
            else:
                kept.append(str(derivation))
        chosen = [each for each in settings.series if each not in gone]
        if settings.series and len(chosen) < 2:
            chosen = list(dict.fromkeys(each for each in (*freed, *chosen) if each not in gone))
        exogenous = tuple(each for each in settings.exogenous if each not in gone and each not in chosen)
        self._choose(chosen, derive=tuple(kept), exogenous=exogenous)

    def _choose(self, series: Sequence[str], **changes: Any) -> None:
        logs = self._document.settings.log
        self._document.change(
            series=tuple(series),
            log=logs if isinstance(logs, bool) else tuple(name for name in logs if name in series),
            normalise_on=(),
            relation=(),
            **changes,
        )


class NewSeriesDialog(QDialog):
    def __init__(self, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Make a new series")
        self._table = table
        self.derivation: Derivation | None = None
        self.kind, self.first, self.second, self.argument, self.name = (
            Choice(),
            Choice(),
            Choice(),
            QLineEdit(),
            QLineEdit(),
        )
        self.kind.addItems(list(_KINDS))
        for box in (self.first, self.second):
            box.addItems(table.names)
        self.second.setCurrentIndex(min(1, len(table.names) - 1))
        self.name.setToolTip(tooltip("What the new series is called in charts and reports."))
        self._second_title, self._argument_title = label(wrap=False), label(wrap=False)
        self.preview, self.problem = caption(), Banner("refusal")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self._form = form = QFormLayout(self)
        form.addRow("Kind", self.kind)
        form.addRow("Series", self.first)
        form.addRow(self._second_title, self.second)
        form.addRow(self._argument_title, self.argument)
        form.addRow("Name", self.name)
        for widget in (self.preview, self.problem, self.buttons):
            form.addRow(widget)
        self.setMinimumWidth(460)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.kind.currentIndexChanged.connect(self._show_kind)
        for signal in (
            self.first.currentIndexChanged,
            self.second.currentIndexChanged,
            self.argument.textChanged,
            self.name.textChanged,
        ):
            signal.connect(self._try)
        self._show_kind()

    def _show_kind(self) -> None:
        operation, title = _KINDS[self.kind.currentText()]
        for name, widget, shown in (
            (self._second_title, self.second, operation in ARITHMETIC),
            (self._argument_title, self.argument, operation not in ARITHMETIC),
        ):
            name.setText(title)
            widget.setAccessibleName(title)
            self._form.setRowVisible(widget, shown)
        first_period = period_label(self._table.dates[0], self._table.frequency)
        self.argument.setText({"growth": "1", "rescale": "100", "index": first_period}.get(operation, ""))
        self._try()

    def _try(self) -> None:
        try:
            self.derivation = parse(str(self._described()), self._table)
            made = with_derived(self._table, self.derivation).values[:, -1]
            known = made[made == made]
            first_values = ", ".join(f"{value:.5g}" for value in known[:3])
            self.preview.setText(f"{self.derivation.in_words()}: {len(known):,} values, beginning {first_values}.")
            self.problem.say("")
        except InputError as error:
            self.derivation = None
            self.preview.clear()
            self.problem.say(str(error))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self.derivation is not None)

    def _described(self) -> Derivation:
        operation, first, typed = (
            _KINDS[self.kind.currentText()][0],
            self.first.currentText(),
            self.argument.text().strip(),
        )
        second: str | float = self.second.currentText() if operation in ARITHMETIC else typed
        suggestion = (
            f"{first} {operation} {second}"
            if operation in ARITHMETIC
            else f"{first}, {operation.replace('rescale', 'rescaled')}"
        )
        self.name.setPlaceholderText(suggestion)
        if operation == "growth":
            if not re.fullmatch("[1-9][0-9]{0,3}", typed):
                raise InputError("Give a whole number of periods, such as 1, or 12 for a year of months.")
            second = float(typed)
        elif operation == "rescale":
            # 1,000 and 1.000 each mean a thousand to some users and one to others.
            if not re.fullmatch(r"-?[0-9]+(?:[.,][0-9]+)?", typed) or re.fullmatch(
                r"-?[1-9][0-9]{0,2}[.,][0-9]{3}", typed
            ):
                raise InputError("Give a number with no mark for thousands, such as 1000 or 0.01.")
            operation, second = "*", float(typed.replace(",", "."))
        return Derivation(self.name.text().strip() or suggestion, operation, first, second)
