"""The strip along the bottom: what is happening, and what to do next."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QSizePolicy

from engine.report.elements.formats import duration
from engine.support.monitor import Progress
from gui.widgets.basics import button, label, set_look, tooltip

_STEPS = 1000
_RUN_TIP = "Compute the bands and all the tests with the current settings. (Ctrl+R)"


class ActionBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("actions")
        self.message = ""
        self._status = label(wrap=False)
        self._status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(200)
        self.cancel = button("Cancel", "Stop. Earlier results are kept. (Esc)")
        self.run = button("Run the tests", _RUN_TIP)
        self.export = button(
            "Export report…", "Write the short or the full report for Excel or Word, or as PDF. (Ctrl+E)"
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(16, 8, 16, 8)
        row.setSpacing(10)
        row.addWidget(self._status, 1)
        for widget in (self.progress, self.cancel, self.run, self.export):
            row.addWidget(widget)

    def offer_to_compare(self, comparing: bool) -> None:
        self.run.setText("Compare" if comparing else "Run the tests")
        self.run.setToolTip(tooltip("Analyse every pair. (Ctrl+R)" if comparing else _RUN_TIP))

    def show_state(self, message: str, progress: Progress | None, can_run: bool, can_export: bool) -> None:
        if progress:
            left = f", about {duration(progress.seconds_left)} left" if progress.seconds_left is not None else "…"
            message = progress.stage + left
            self.progress.setRange(0, _STEPS if progress.fraction else 0)
            self.progress.setValue(round(_STEPS * progress.fraction))
        self.progress.setVisible(bool(progress))
        self.cancel.setVisible(bool(progress))
        self.run.setEnabled(can_run)
        self.export.setEnabled(can_export)
        set_look(self.run, "" if can_export else "primary")
        set_look(self.export, "primary" if can_export else "")
        self.message = message
        self._status.setToolTip(tooltip(message))
        if layout := self.layout():
            layout.activate()
        self._fit_message()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_message()

    def _fit_message(self) -> None:
        self._status.setText(
            self.fontMetrics().elidedText(self.message, Qt.TextElideMode.ElideRight, self._status.width())
        )
