"""The options of a comparison: which pairs, and what holds for all of them."""

import numpy as np
from PySide6.QtWidgets import QCheckBox, QRadioButton

from engine.analysis.spread import is_one_for_one
from engine.comparison.keys import telling_names
from engine.comparison.plan import Pairing
from engine.support.direction import isolated
from gui.pages.data import date_options
from gui.state.comparer import Comparer
from gui.widgets.basics import Card, Fold, caption, heading, tooltip
from gui.widgets.options import Choice, Options


class PairChoices(Card):
    def __init__(self, comparer: Comparer) -> None:
        self.one, self.all = QRadioButton("Each against one benchmark"), QRadioButton("All pairs")
        self.benchmark, self._count = Choice(), caption()
        super().__init__(heading("Pairs"), self.one, self.benchmark, self.all, self._count)
        self._comparer, self._offered = comparer, tuple[str, ...]()
        self.one.setChecked(True)
        self.one.setToolTip(tooltip("Each series' path is predicted from the benchmark, which the event left alone."))
        self.all.setToolTip(tooltip("Each series against every later one in the file."))
        self.benchmark.setAccessibleName("Benchmark")
        self.benchmark.setPlaceholderText("Tick some series first")
        self.benchmark.setMaxVisibleItems(20)
        self.benchmark.activated.connect(lambda at: comparer.choose(series=self._offered, against=self._offered[at]))
        for way in (self.one, self.all):
            way.clicked.connect(lambda: self.take(self._offered))

    def take(self, series: tuple[str, ...]) -> None:
        """Until a benchmark is chosen, it is the series with the most values."""
        against, table = self._comparer.pairing.against, self._comparer.document.table
        if self.all.isChecked() or not series:
            against = None
        elif against not in series:
            counts = dict(zip(table.names, (~np.isnan(table.values)).sum(axis=0).tolist(), strict=True))
            against = max(series, key=counts.__getitem__)
        self._comparer.choose(series=series, against=against)

    def show_pairing(self, pairing: Pairing) -> None:
        names = tuple(dict.fromkeys([*pairing.series, *filter(None, [pairing.against])]))
        if names != self._offered:
            self._offered = names
            self.benchmark.clear()
            self.benchmark.addItems([isolated(name) for name in telling_names(names).values()])
        if names:
            (self.all if pairing.against is None else self.one).setChecked(True)
        self.benchmark.setEnabled(pairing.against is not None)
        self.benchmark.setVisible(self.one.isChecked())
        self.benchmark.setCurrentIndex(-1 if pairing.against is None else names.index(pairing.against))
        self._count.setText(f"That makes {pairing.count:,} pair{'s' * (pairing.count != 1)}.")


class CommonChoices(Card):
    """But for the weights, these are the settings of the project's one study too."""

    def __init__(self, comparer: Comparer) -> None:
        self._comparer, document = comparer, comparer.document
        self.date, self.more = date_options(document), Options(document)
        self.logs, self.one_for_one = QCheckBox("Take logs of all"), QCheckBox("They should move one for one")
        self.fold = Fold("More", self.more)
        super().__init__(heading("Intervention date"), self.date, self.logs, self.one_for_one, self.fold)
        self.logs.setToolTip(tooltip("Usual for prices and quantities, not for rates. Effects are then in percent."))
        self.logs.clicked.connect(lambda ticked: document.change(log=ticked))
        tip = "Tick it only if you know it beforehand: prices of the same good, or rates in one unit."
        self.one_for_one.setToolTip(tooltip(tip))
        self.one_for_one.clicked.connect(self._answer)
        for field, title, tip, hint in (
            ("until", "End of the event", "The effects are averaged up to this period.", "none"),
            ("start", "First date", "Earlier rows are left out.", "from the start"),
            ("end", "Last date", "Later rows are left out.", "to the end"),
        ):
            self.more.text(field, title, tip, hint, lambda text: text.strip() or None)
        self.more.text("units", "Unit of the series", "As a sentence should name it.", "such as points")
        self.more.check("seasonal", "Allow for seasons", "Adds seasonal dummies, for monthly or quarterly data.")
        self.more.body.addWidget(caption("Lags, dummies, draws and the level are as set in the other steps."))

    def show_pairing(self, pairing: Pairing) -> None:
        settings = self._comparer.document.settings
        self.date.show_settings()
        self.more.show_settings()
        given = sum(bool(getattr(settings, field)) for field in self.more.controls)
        self.fold.set_title(f"More ({given} set)" if given else "More")
        self.logs.setChecked(settings.log is True)
        self.one_for_one.setChecked(pairing.one_for_one or is_one_for_one(settings))

    def _answer(self, ticked: bool) -> None:
        if not ticked and is_one_for_one(self._comparer.document.settings):
            self._comparer.document.change(relation=())
        self._comparer.choose(one_for_one=ticked)
