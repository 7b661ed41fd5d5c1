"""The choice of the series on which β is normalised."""

from itertools import combinations

from engine.support.direction import isolated
from gui.state.document import Document
from gui.widgets.options import Choice


class PivotChoice(Choice):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._choices: list[tuple[str, ...]] = []
        self.activated.connect(lambda index: document.change(normalise_on=self._choices[index]))

    def offer(self, names: tuple[str, ...], rank: int) -> None:
        chosen = self._document.settings.normalise_on
        choices = list(dict.fromkeys([(), *combinations(names, rank), chosen]))
        if choices != self._choices:
            self._choices = choices
            self.clear()
            self.addItems([isolated(", ".join(each)) or "The first series" for each in choices])
        self.setCurrentIndex(choices.index(chosen))
