"""The work that is done before Run is pressed."""

import numpy as np
import pytest
from PySide6.QtTest import QTest

from engine import analyse
from gui.state import computations
from tests.gui.driving import load, run, settle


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
