"""Each example keeps the promise of its card, with every choice automatic."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Settings, analyse
from engine.analysis.scanning import scan
from engine.support.monitor import Monitor
from gui.state.examples import EXAMPLES
from tests.gui.driving import PATIENCE, click, run, settle

LEVEL, PASSING, NO_CHANGE, MANY, SMOOTH, NO_DATE = EXAMPLES


def results_of(example, **changes):
    return analyse(example.table(), replace(example.settings, draws=99, **changes))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_only_the_data_and_the_date_are_given_and_simulated_data_say_so(example):
    given = example.settings
    assert given == Settings(
        date=given.date, series=given.series, log=given.log, end=given.end, units=given.units, seasonal=example is MANY
    )
    assert ("simulated" in example.title) == ("Simulated" in example.source) == (example in (SMOOTH, NO_DATE))


def test_oil_shows_a_level_shift_from_the_start_page(qtbot, window):
    click(window.page("start").examples[LEVEL.title])
    settle(qtbot, window)
    assert LEVEL.source in window.page("data").hint.message.text()
    window.document.change(draws=99)
    results = run(qtbot, window)
    answer = results.answer
    assert (results.effect.timeline.course, results.effect.mean.low > 0.03) == ("lasting", True)
    assert (answer.finding, answer.change.kind) == ("changed", "level")
    assert answer.regimes[1].gap.low[0] > 0.05


def test_the_rebate_passes_and_shows_on_average_once_it_has_an_end():
    results = results_of(PASSING)
    timeline = results.effect.timeline
    assert (timeline.course, results.sample.period(timeline.peak_row)) == ("passing", "1975 Q2")
    assert not results.effect.mean.is_clear
    assert results_of(PASSING, until="1975 Q4").effect.mean.low > 0


def test_the_path_follows_the_smooth_change():
    results = results_of(SMOOTH)
    assert (results.answer.change.kind, results.answer.change.pace) == ("weights", "gradual")
    inside = ~results.paths.edge
    truth = results.relation.beta[1, 0] - results.paths.points[inside]
    assert np.corrcoef(results.paths.beta[inside, 1, 0], truth)[0, 1] > 0.8
    assert np.median(np.abs(results.paths.beta[inside, 1, 0] - truth)) < 0.25  # half the error of a flat path


def test_the_example_without_a_date_has_one_clear_break(qtbot, window):
    click(window.page("start").examples[NO_DATE.title])
    settle(qtbot, window)
    assert window.document.settings.date == ""
    assert NO_DATE.look_for in window.page("data").hint.message.text()
    found = scan(NO_DATE.table(), replace(NO_DATE.settings, draws=199), Monitor())
    assert (len(found.breaks), found.covers("2009-12")) == (1, True)
    change = results_of(NO_DATE, date="2009-12").answer.change
    assert (change.kind, change.pace, change.step_row) == ("level", "abrupt", None)


def test_the_oil_shock_shows_no_effect_on_spending():
    results = results_of(NO_CHANGE)
    assert results.effect.timeline.course == "none"
    assert results.answer.finding in ("no evidence", "no relation")


def test_the_example_of_many_pairs_opens_as_a_comparison_and_counts_construction(qtbot, window):
    click(window.page("start").examples[MANY.title])
    page = window.page("compare")
    qtbot.waitUntil(page.isVisible, timeout=PATIENCE)
    window.document.change(draws=19)
    click(window.bar.run)
    qtbot.waitUntil(
        lambda: window.computations.comparer.current is not None and window.bar.export.isEnabled(), timeout=PATIENCE
    )
    largest = max(window.computations.comparer.current.rows, key=lambda row: row.measured.effect.estimate)
    assert largest.pair.series == "Construction"
    assert "of 11 moved away from Education and Health" in page.headline.text()
