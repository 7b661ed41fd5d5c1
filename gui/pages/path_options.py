"""The options of the paths and of the tests."""

import math
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from engine.report.formats import percent
from engine.settings import KERNELS, MAX_BANDWIDTH, MAX_DRAWS, MAX_GRID, MAX_ROWS, MIN_DRAWS, MIN_GRID, Settings
from gui.state.document import Document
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


def bandwidth_options(document: Document) -> Options:
    options = Options(document)
    tip = (
        "How much of the period after the intervention each estimate draws on. A narrow window follows quick changes "
        "but is noisy; a wide one is steady but blurs them. The automatic one predicts left-out data best."
    )
    options.number("bandwidth", "Bandwidth h", tip, Number(0.001, MAX_BANDWIDTH, 3, 0.01), automatic=True)
    slider = _BandwidthSlider(options)
    options.add("slider", "", tip, slider, slider.follow)
    return options


def drawing_options(document: Document) -> Options:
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
    options.check("bands", "Confidence bands", "Shade the uncertainty around each path.")
    tip = "How often a band should hold the true value, at each date by itself."
    options.choice(
        "band_coverage", "Coverage of the bands", tip, {share: percent(share) for share in (0.68, 0.9, 0.95)}
    )
    options.number(
        "seed",
        "Seed",
        "The same seed gives the same draws, so others can reproduce your numbers.",
        Number(0, 2**31 - 1),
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
