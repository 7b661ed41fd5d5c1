"""Step 2: choose the series and the sample, and mark the intervention."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox

from engine.analysis.dates import divided_at_every_date
from engine.analysis.effect import check_effect_settings
from engine.analysis.scanning import Scan
from engine.data.sample import Sample, select_rows
from engine.data.table import Frequency, Table
from engine.report.elements.blocks import days
from engine.report.topics.dating.scan import scan_figure
from engine.report.topics.effect.figures import END_OF_THE_EVENT, event_markers
from engine.report.topics.sample.figures import overlaid_figure, series_figure
from engine.report.topics.sample.tables import (
    boundary_sentence,
    dropped_table,
    table_as_read,
)
from engine.settings import Settings
from engine.support.errors import InputError
from engine.support.notices import Notice
from gui.charts.card import FigureCard
from gui.pages.effect_options import EffectOptions
from gui.pages.effect_preview import EffectPreview
from gui.pages.finding_dates import DateFinder, moved_date
from gui.pages.page import Page, Workspace
from gui.pages.preparation import PreparationPanel, periods_typed
from gui.state.document import Document
from gui.widgets.basics import Banner, Bullets, Card, Column, Fold, caption, heading, label, link, tooltip
from gui.widgets.notices import NoticeBanner
from gui.widgets.options import Options
from gui.widgets.series_list import SeriesList
from gui.widgets.tables import TableCard

_DATE_HINTS = {
    Frequency.MONTHLY: "2010-12",
    Frequency.QUARTERLY: "2008 Q3",
    Frequency.ANNUAL: "1990",
    Frequency.UNDATED: "an observation number",
}


def date_options(document: Document, title: str = "") -> Options:
    options = Options(document)
    tip = "The last date of the baseline. Write the year first: 2022-02-24, 2010-12 or 2008 Q3."
    options.text("date", title, tip, "year first")
    edit = options.controls["date"]
    edit.setAccessibleName("Intervention date")
    edit.editingFinished.disconnect()  # a new date may also end the mark of an estimated one
    edit.editingFinished.connect(lambda: options.change(**moved_date(document, edit.text().strip())))
    return options


class DataPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        document = self.document
        self.date, self.sides = date_options(document), caption()
        self.finder = DateFinder(workspace, self)
        self.finder.changed.connect(self.refresh)
        self.estimated, self.later = Options(document), Options(document)
        self.estimated.check(
            "date_estimated",
            "Estimated from these data",
            "Tick this if the date comes from the search or from a look at the plot, and not from what you knew "
            "beforehand. The p-value then allows for that.",
        )
        tip = "Further changes after the intervention, with commas between them. Each date ends a regime."
        self.later.text("later_dates", "", tip, "none", periods_typed)
        self.later.controls["later_dates"].setAccessibleName("Later dates")
        self.later_fold = Fold("Later dates", self.later)
        self.series = SeriesList(document, "series", "log")
        self.logs = QCheckBox("Take logs of all")
        self.logs.setToolTip(
            tooltip("Usual for prices and quantities, not for rates. The relation is then one of elasticities.")
        )
        self.logs.clicked.connect(lambda ticked: document.change(log=ticked))
        tip = "Many markets or countries at once: each against one benchmark, or all pairs."
        self.compare = link("Compare many…", tip, partial(workspace.show_page, "compare"))
        self.range = Options(document)
        self.range.text("start", "First date", "Earlier rows are left out.", "from the start", _period_or_none)
        self.range.text("end", "Last date", "Later rows are left out.", "to the end", _period_or_none)
        self.preparation, self._source = PreparationPanel(document), caption()
        self.review = link(
            "Import options and more files…",
            "See the file beside the table as read, change any guess, or join another file.",
            workspace.files.review_import,
        )

        self.problem, self.hint = NoticeBanner("refusal", document.apply), Banner("note")
        self.notes, self._no_notes = Bullets("Noticed while reading"), label("No rows were dropped.", "muted")
        self.chart = FigureCard(workspace.files.choose_target, panel_height=110, pickable=True)
        self.effect, self.effect_options = EffectPreview(workspace, self), EffectOptions(document)
        for chart in (self.chart, self.effect.chart):
            chart.picked.connect(partial(self._pick, chart))
        self.table, self.dropped = TableCard(fill=True), TableCard()
        self._plotted: Sample | None = None
        self._plotted_scan: Scan | None = None
        self._plotted_overlay = False
        self.overlay = QCheckBox("Show the series in one chart")
        self.overlay.setToolTip(tooltip("Laid over each other, so that a gap between them can be seen."))
        self.overlay.toggled.connect(self.refresh)
        plot = Column(self.finder.finding, self.chart, self.overlay, fill=True)
        plot.body.setStretchFactor(self.chart, 1)
        self.lay_out(
            "Data",
            [
                Card(
                    heading("Intervention date"),
                    self.date,
                    self.sides,
                    self.estimated,
                    self.finder.start,
                    self.later_fold,
                ),
                Card(heading("Series in the relation"), self.series, self.logs, self.compare),
                self.effect_options,
                Card(Fold("Make or change series", self.preparation)),
                Card(Fold("Sample range", self.range)),
                Card(heading("Source"), self._source, self.review),
            ],
            [self.problem, self.finder.problem, self.finder.status, self.hint],
            {
                "Plot": plot,
                "Effect": self.effect.tab,
                "Table as read": Column(self.table, fill=True),
                "Dropped rows and notes": Column(self.notes, self._no_notes, self.dropped),
                "Dates found": self.finder.tab,
            },
        )
        self.finder.start.clicked.connect(lambda: self.tabs.setCurrentIndex(0))
        document.opened.connect(lambda: self.tabs.setCurrentIndex(0))

    @property
    def busy(self) -> bool:
        return self.finder.jobs.busy

    def cancel(self) -> None:
        self.finder.cancel()

    def shutdown(self) -> None:
        self.finder.jobs.shutdown()
        self.effect.jobs.shutdown()

    def refresh(self) -> None:
        project, sample, settings = self.document.project, self.computations.sample, self.document.settings
        if not project:
            return
        for options in (self.date, self.estimated, self.later, self.range):
            options.show_settings()
        self.series.refresh()
        self.preparation.refresh()
        self.logs.setChecked(settings.log is True)
        unmarked = sample is not None and not settings.date
        divided, problem = _divided(sample, settings)
        self.problem.show_notice(None if unmarked else self.computations.sample_problem or problem)
        self.effect_options.refresh(divided)
        self.finder.refresh()
        found = self.finder.current
        hint = "Click the plot at the date of your event, type the date on the left, or let the data find it."
        self.hint.say("" if found or self.busy else f"{project.description} {hint * unmarked}".strip())
        self.overlay.setVisible(sample is not None and not found)
        self.estimated.setVisible(bool(settings.date) or settings.date_estimated)
        self.later_fold.set_title(
            f"Later dates ({len(settings.later_dates)})" if settings.later_dates else "Later dates"
        )
        self.tabs.setTabVisible(4, found is not None)
        marked = sample and sample.split
        self.sides.setText(
            f"{boundary_sentence(sample)} That is {sample.split:,} observations, and then {sample.post_rows:,}."
            if sample and marked
            else "Type it, or click the plot."
        )
        dropped, notes = len(sample.dropped_dates) if sample else 0, len(project.table.notes)
        self.tabs.setTabText(3, f"Dropped rows ({dropped:,}) and notes ({notes})")
        self.draw(self._draw_source, project.table)
        match self.tabs.currentIndex():
            case 0:
                self.draw(self._draw_plot, sample, project.table, settings, found, self.overlay.isChecked())
            case 1:
                self.effect.refresh()
            case 2:
                self.draw(self._draw_table, project.table)
            case 3:
                self.draw(self._draw_dropped, sample)

    def _draw_source(self, table: Table) -> None:
        assert self.document.project
        names = ", ".join(self.document.project.choices.sources) or self.document.title
        self._source.setText(f"{names}: {len(table.dates):,} {table.frequency} rows, {len(table.names):,} series.")
        self.review.setVisible(bool(self.document.sources))
        self.date.controls["date"].setPlaceholderText(f"such as {_DATE_HINTS.get(table.frequency, '2022-02-24')}")
        self.notes.say(note.text for note in table.notes)

    def _draw_plot(
        self, sample: Sample | None, table: Table, settings: Settings, found: Scan | None, overlay: bool
    ) -> None:
        if not sample:
            with suppress(InputError):  # where logs are refused, the levels show why
                sample = select_rows(table, replace(settings, log=False))
        earlier, sample = self._plotted, _divided(sample, settings)[0]
        self._plotted = sample
        same = bool(sample and earlier and np.array_equal(sample.values, earlier.values))
        same = same and overlay == self._plotted_overlay
        alone = overlaid_figure if overlay else series_figure
        figure = None if not sample else scan_figure(found, sample) if found else alone(sample)
        if figure and sample and not found:
            markers = event_markers(sample, settings)
            figure = replace(figure, panels=[replace(panel, markers=markers) for panel in figure.panels])
        self.chart.show_figure(figure, keep_zoom=same and found is self._plotted_scan)
        self._plotted_scan, self._plotted_overlay = found, overlay

    def _draw_table(self, table: Table) -> None:
        self.table.show_table(table_as_read(table))

    def _draw_dropped(self, sample: Sample | None) -> None:
        self.dropped.show_table(dropped_table(sample) if sample and len(sample.dropped_dates) else None)
        self._no_notes.setVisible(not self.dropped.table)

    def _pick(self, chart: FigureCard, x: float, dragging: bool) -> None:
        shown = self._plotted if chart is self.chart else _divided(self.computations.sample, self.document.settings)[0]
        if not (sample := shown):
            return
        row = int(np.abs(days(sample.dates) - x).argmin())
        number, held = (dragging and chart.held_marker()) or (0, None)
        if held and held.label == END_OF_THE_EVENT:
            start, stop = sample.regimes[1]
            self.document.change(dragging, until=sample.period(min(max(row, start), stop - 1)))
        elif 0 < number < len(sample.breaks):
            ends = [first - 1 for first in (*sample.breaks, len(sample.dates))]  # it stays between its neighbours
            ends[number] = min(max(row, ends[number - 1] + 1), ends[number + 1] - 1)
            self.document.change(dragging, later_dates=tuple(map(sample.period, ends[1:-1])))
        else:
            self.document.change(dragging, **moved_date(self.document, sample.period(row), on_the_plot=True))


def _divided(sample: Sample | None, settings: Settings) -> tuple[Sample | None, Notice | None]:
    """The sample with its later dates, as far as they are valid, and what is wrong with them or with the effect's."""
    try:
        if sample and sample.split and sample.post_rows:
            sample = divided_at_every_date(sample, settings)
            check_effect_settings(sample, settings)
    except InputError as error:
        return sample, error.notice
    return sample, None


def _period_or_none(text: str) -> str | None:
    return text.strip() or None
