"""The options of the paths and of the tests."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QRadioButton, QSlider, QVBoxLayout, QWidget

from engine.analysis.results import Results
from engine.report.elements.formats import percent
from engine.report.topics.paths.view import PAPERS_NAME, PathView
from engine.settings import (
    KERNELS,
    MAX_BANDWIDTH,
    MAX_DRAWS,
    MAX_GRID,
    MAX_ROWS,
    MAX_SEED,
    MIN_DRAWS,
    MIN_GRID,
    Settings,
)
from gui.state.document import Document
from gui.widgets.basics import label, tooltip
from gui.widgets.options import Number, Options

_NARROWEST, _WIDEST, _STEPS = 0.01, 1.0, 200
_KERNELS = {name: name.capitalize() for name in KERNELS}


class _BandwidthSlider(QSlider):
    """On a log scale, since doubling a bandwidth matters equally wherever it starts."""

    def __init__(self, options: Options) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(_STEPS)
        self.setAccessibleName("Bandwidth")
        self.valueChanged.connect(
            lambda step: options.change(
                dragging=True, bandwidth=round(_NARROWEST * (_WIDEST / _NARROWEST) ** (step / _STEPS), 3)
            )
        )

    def follow(self, settings: Settings, chosen: Mapping[str, Any]) -> None:
        if (bandwidth := settings.bandwidth or chosen.get("bandwidth")) and not self.isSliderDown():
            with QSignalBlocker(self):
                self.setValue(round(_STEPS * math.log(bandwidth / _NARROWEST, _WIDEST / _NARROWEST)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class PathChoice(QWidget):
    """Which of the stored paths and bands is drawn. It changes no setting, so no result goes stale."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__()
        self._on_change = on_change
        self.estimators = QRadioButton("Recommended"), QRadioButton(f"The paper's: {PAPERS_NAME}")
        tips = (
            "Smooth paths of β, the level and α that bend only as far as the data ask.",
            "A separate constant fit in each window. The paper's tests rest on it. It can mistake a moving level for a "
            "large change in β.",
        )
        self.simultaneous = QCheckBox("Band for the whole path")
        self.simultaneous.setToolTip(
            tooltip(
                "A simultaneous band holds the whole recommended path at once, so it is the one by which to say that "
                "the path leaves the baseline. The usual band holds at each date by itself."
            )
        )
        self.free = QCheckBox("Let β move all the same")
        self.free.setToolTip(
            tooltip("β cannot be traced here, so it is held at the baseline's weights. This shows the attempt.")
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(label("Path shown"))
        for choice, tip in zip(self.estimators, tips, strict=True):
            choice.setToolTip(tooltip(tip))
            choice.clicked.connect(self._clicked)
            layout.addWidget(choice)
        for box in (self.simultaneous, self.free):
            layout.addWidget(box)
            box.toggled.connect(lambda: on_change())
        self.choose(paper=False)

    @property
    def paper(self) -> bool:
        return self.estimators[1].isChecked()

    @property
    def looks(self) -> tuple[bool, bool, bool]:
        """As `PathView` takes them."""
        return self.paper, self.simultaneous.isChecked(), self.free.isChecked() and not self.free.isHidden()

    def choose(self, paper: bool) -> None:
        self._paper_wanted = paper
        self.estimators[paper].setChecked(True)

    def _clicked(self) -> None:
        self.choose(self.paper)
        self._on_change()

    def follow(self, results: Results | None) -> None:
        """An older project has only the paper's path until it is run again."""
        only_papers = bool(results and results.paths and not results.recommended)
        self.estimators[0].setEnabled(not only_papers)
        self.estimators[self._paper_wanted or only_papers].setChecked(True)
        self.free.setVisible(bool(results and PathView(results).held and not results.chosen.relation))
        self.free.setEnabled(not self.paper)
        self.simultaneous.setEnabled(
            bool(results and results.recommended and results.recommended.simultaneous) and not self.paper
        )


def bandwidth_options(document: Document) -> Options:
    options = Options(document)
    tip = (
        "For the paper's estimator and the tests on it: how much of the later period each estimate draws on. A narrow "
        "window follows quick changes but is noisy; a wide one is steady but blurs them. The automatic one predicts "
        "left-out data best. The recommended path chooses its own smoothness."
    )
    options.number("bandwidth", "Paper's bandwidth h", tip, Number(0.001, MAX_BANDWIDTH, 3, 0.01), automatic=True)
    slider = _BandwidthSlider(options)
    options.add("slider", "", tip, slider, slider.follow)
    return options


def draw_options(document: Document) -> Options:
    options = Options(document)
    tip = "The number of artificial samples behind each p-value. More draws take longer and give a more exact p-value."
    options.number("draws", "Bootstrap draws", tip, Number(MIN_DRAWS, MAX_DRAWS, step=1000))
    tip = "The chance that you accept of finding a change where there is none. It also applies to the rank test."
    options.choice("level", "Significance level", tip, {level: percent(level) for level in (0.01, 0.05, 0.10)})
    return options


def advanced_options(document: Document) -> Options:
    options = Options(document)
    methods = {"both": "Calibrated and the paper's", "calibrated": "Calibrated only", "published": "The paper's only"}
    options.choice("method", "Tests", "The verdict rests on the calibrated tests whenever they are run.", methods)
    options.check("bands", "Confidence bands", "Shade the uncertainty around each path and response.")
    tip = "How often a band should hold the true value."
    options.choice(
        "band_coverage", "Coverage of the bands", tip, {share: percent(share) for share in (0.68, 0.9, 0.95)}
    )
    options.number(
        "seed",
        "Seed",
        "The same seed gives the same draws, so others can reproduce your numbers.",
        Number(0, MAX_SEED),
    )
    tip = "The shape of the window. The others need a bandwidth about 2.3 times the Gaussian's to smooth as much."
    options.choice("kernel", "Kernel", tip, _KERNELS)
    options.number(
        "grid",
        "Grid points",
        "The number of dates at which the paths are estimated.",
        Number(MIN_GRID, MAX_GRID, step=10),
        automatic=True,
    )
    tip = "How far the calibrated test looks to each side of a possible break, as a share of the later period."
    options.number("break_bandwidth", "Break bandwidth H", tip, Number(0.02, 1, 3, 0.01), automatic=True)
    tip = "h_smo: how far the paper's Test 2 looks along the path to each side, as a share of the later period."
    options.number(
        "smooth_bandwidth", "Paper's Test 2: bandwidth", tip, Number(0.001, MAX_BANDWIDTH, 3, 0.01), automatic=True
    )
    options.choice("smooth_kernel", "Paper's Test 2: kernel", "The shape of that second window.", _KERNELS)
    tip = (
        "The paper's tests resample runs of this many consecutive residuals. Long blocks make a change harder to find."
    )
    options.number("block_length", "Paper's tests: block length", tip, Number(1, MAX_ROWS), automatic=True)
    tip = "Moving blocks all have that length. Stationary blocks have it on average."
    options.choice("block_scheme", "Paper's tests: blocks", tip, {"moving": "Moving", "stationary": "Stationary"})
    return options
