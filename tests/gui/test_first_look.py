"""The gap that follows the date, and the work that is done before Run is pressed."""

import numpy as np
import pytest
from PySide6.QtTest import QTest

from engine import analyse
from engine.report.topics.answer.figures import gap_figure
from gui.state import computations
from tests.gui.driving import LEFT, go_to, load, point_on, run, settle


def gap_tab(qtbot, window, **changes):
    load(qtbot, window, **changes)
    page = go_to(window, "data")
    page.show_tab("Gap")
    settle(qtbot, window)
    return page.gap


def test_the_gap_follows_a_click_and_is_the_one_that_the_run_reports(qtbot, window):
    gap = gap_tab(qtbot, window)
    sample = window.computations.sample
    QTest.mouseClick(gap.chart.canvas.viewport(), LEFT, pos=point_on(gap.chart, sample.dates[sample.split - 40]))
    settle(qtbot, window)
    assert window.computations.sample.split == pytest.approx(sample.split - 39, abs=3)
    shown, rows = gap.chart.figure.panels[0], gap.table.table.rows
    results = run(qtbot, window)
    reported, regimes = gap_figure(results).panels[0], results.answer.regimes
    np.testing.assert_allclose(shown.lines[0].y, reported.lines[0].y)
    np.testing.assert_allclose(shown.ribbons[0].high, reported.ribbons[0].high)
    assert rows[0][1:] == pytest.approx([-each.relation.beta.estimate[1, 0] for each in regimes])
    assert rows[-2][1:] == pytest.approx([each.relation.half_life.estimate[0] for each in regimes])
    assert rows[-1][2] == pytest.approx(regimes[1].gap.estimate[0])


def test_the_gap_ends_on_the_last_of_many_dates_and_says_why_there_is_none(qtbot, window):
    gap = gap_tab(qtbot, window)
    sample = window.computations.sample
    for row in (*range(100, 110), len(sample.dates) - 3):
        window.document.change(date=sample.period(row))
    settle(qtbot, window)
    assert gap.chart.plots[0].markers[0].value() == sample.dates[-3].astype(int)
    assert gap.table.table.rows[0][2] is None  # two later rows allow no model
    window.document.change(rank=7)
    settle(qtbot, window)
    assert (gap.chart.isVisible(), gap.table.isVisible(), gap.notice.isVisible()) == (False, False, True)


@pytest.mark.parametrize("pause", [0, 280, 1500])
def test_results_do_not_depend_on_how_much_was_done_before_run(qtbot, window, monkeypatch, pause):
    load(qtbot, window)
    monkeypatch.delattr(computations, "prepare")
    QTest.qWait(pause)
    project, results = window.document.project, run(qtbot, window)
    afresh = analyse(project.table, project.settings)
    for ours, theirs in zip(results.tests, afresh.tests, strict=True):
        np.testing.assert_array_equal(ours.draws, theirs.draws)
    for ours, theirs in zip(results.answer.regimes, afresh.answer.regimes, strict=True):
        assert (ours.gap.at(0), ours.relation.alpha.at(0, 0)) == (theirs.gap.at(0), theirs.relation.alpha.at(0, 0))


def test_a_preview_that_reuses_the_last_has_the_paths_of_a_fresh_analysis(qtbot, window):
    load(qtbot, window)
    sample, work = window.computations.sample, window.computations
    for change in ({"bandwidth": 0.31}, {"bandwidth": 0.05}, {"date": sample.period(sample.split - 30)}):
        window.document.change(**change)
        settle(qtbot, window)
        afresh = analyse(window.document.project.table, window.document.settings)
        np.testing.assert_array_equal(work.preview.recommended.paths.beta, afresh.recommended.paths.beta)
        np.testing.assert_array_equal(work.preview.paths.beta, afresh.paths.beta)


def test_a_preview_that_gave_way_to_a_run_returns_when_the_run_is_cancelled(qtbot, window):
    load(qtbot, window)
    work = window.computations
    window.document.change(date=work.sample.period(work.sample.split - 30), draws=99_999)
    assert work.previewing
    work.run()
    assert not work.previewing
    work.cancel()
    settle(qtbot, window)
    assert work.shown.settings == window.document.settings
