"""The Data page's choices for the effect: whose it is, on which link it rests, when it ends, and its unit."""

from PySide6.QtWidgets import QCheckBox

from engine.analysis.spread import ONE_FOR_ONE, imposing, is_one_for_one, plain_spread
from engine.data.sample import Sample
from engine.support.direction import isolated
from gui.state.document import Document
from gui.widgets.basics import Card, heading, label, tooltip
from gui.widgets.options import Choice, Options

_ONE_FOR_ONE_TIP = (
    "Say yes only if you know it beforehand: two prices of the same good, two rates in one unit, or a peg. It is the "
    "best evidence there is, and makes the answer sharper."
)
_ANSWERS = ("Not sure: estimate the link", "Yes: same good, or rates in one unit")
_OTHER_WEIGHTS = "No: weights given under Baseline"


class EffectOptions(Card):
    def __init__(self, document: Document) -> None:
        self.affected, self.one_for_one = Choice(), Choice()
        self.question, self.has_end = label("Should these move one for one?"), QCheckBox("The event has an end")
        self.end, self.unit = Options(document), Options(document)
        super().__init__(heading("Affected series"), self.affected, self.question, self.one_for_one, self.has_end)
        self.body.addWidget(self.end)
        self.body.addWidget(self.unit)
        self._document = document
        self._sample: Sample | None = None
        self.affected.setAccessibleName("Affected series")
        self.affected.setToolTip(tooltip("The series that the event hit. Its path is predicted from the others."))
        self.affected.activated.connect(self._choose_affected)
        self.one_for_one.setAccessibleName(self.question.text())
        self.one_for_one.setToolTip(tooltip(_ONE_FOR_ONE_TIP))
        self.one_for_one.activated.connect(self._answer)
        self.has_end.setToolTip(tooltip("Averages the effect up to a date, which gets its own handle on the plot."))
        self.has_end.clicked.connect(self._toggle_end)
        self.end.text("until", "", "The last period of the event.", "last period", lambda text: text.strip() or None)
        self.end.controls["until"].setAccessibleName("End of the event")
        self.unit.text("units", "", "As a sentence should name it.", "its unit, such as dollars a barrel")
        self.unit.controls["units"].setAccessibleName("Unit of the affected series")

    def refresh(self, sample: Sample | None) -> None:
        """The sample is divided at every date."""
        settings, self._sample = self._document.settings, sample
        self.setVisible(sample is not None)
        if not sample:
            return
        _offer(
            self.affected,
            sample.names,
            sample.names.index(settings.affected) if settings.affected in sample.names else 0,
        )
        other_weights = bool(settings.relation) and not is_one_for_one(settings)
        _offer(
            self.one_for_one, (*_ANSWERS, *[_OTHER_WEIGHTS] * other_weights), bool(settings.relation) + other_weights
        )
        for widget in (self.question, self.one_for_one):
            widget.setVisible(plain_spread(sample) is not None)
        self.has_end.setEnabled(len(sample.regimes) > 1 or settings.until is not None)
        self.has_end.setChecked(settings.until is not None)
        self.end.setVisible(settings.until is not None)
        self.end.show_settings()
        self.unit.show_settings()

    def _choose_affected(self, index: int) -> None:
        if self._sample:
            self._document.change(affected=self._sample.names[index])

    def _answer(self, index: int) -> None:
        if index == 1:
            self._document.apply(imposing("", ONE_FOR_ONE, self._document.settings))
        elif not index:
            self._document.change(relation=())

    def _toggle_end(self, ticked: bool) -> None:
        if sample := self._sample:
            self._document.change(until=sample.period((sum(sample.regimes[1]) - 1) // 2) if ticked else None)


def _offer(box: Choice, texts: tuple[str, ...], current: int) -> None:
    if box.property("texts") != list(texts):
        box.setProperty("texts", list(texts))
        box.clear()
        box.addItems([isolated(text) for text in texts])
    box.setCurrentIndex(current)
