"""The search for a date, against plain regressions and on data whose breaks are known."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Settings, read
from engine.analysis.scanning import scan
from engine.dating.no_break import NoBreakRegression
from engine.dating.ratios import BreakRatios
from engine.inference.problem import Problem
from engine.model.system import build_system
from engine.report.topics.dating.scan import scan_details, scan_figure, scan_headline
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.samples import cointegrated, design_table, table_of
from tests.shifts import shifted


def scanned(values, **changes):
    return scan(table_of(values), Settings(**{"date": "", "draws": 99, **changes}), Monitor())


def plain_misfit(regression, added):
    """n Σ ln(1 − λ), by Johansen's regressions with the added columns inside the relation."""
    table, p = regression.columns(regression.observed)[:, 0].T, regression.series
    short, rest = table[:, : regression.short_run], np.hstack([added, table[:, regression.short_run :]])
    rest = rest - short @ np.linalg.lstsq(short, rest)[0]
    correlations = np.linalg.svd(np.linalg.qr(rest[:, :-p])[0].T @ np.linalg.qr(rest[:, -p:])[0], compute_uv=False)
    return regression.rows * np.log(1 - correlations[: regression.rank] ** 2).sum()


@settings(max_examples=10)
@given(st.integers(2, 4), st.integers(1, 3), st.sampled_from(["constant", "trend", "none"]), st.integers(0, 99))
def test_cumulated_ratios_equal_plain_regressions(series, lags, case, seed):
    rank = 1 + seed % (series - 1)
    system = build_system(cointegrated(120, series, rank, seed), 120, lags, case)
    regression, cuts = NoBreakRegression(Problem(system, tuple(range(rank)))), np.array([25, 26, 60, 90])
    ratios, relation = (
        BreakRatios(regression, regression.observed),
        regression.columns(regression.observed)[regression.changeable, 0].T,
    )
    since = [np.maximum(np.arange(1, regression.rows + 1) - cut, 0)[:, None] for cut in cuts]
    steps, constant = ratios.steps(cuts), relation[:, -1:]
    pair = constant * (np.hstack([since[0], since[2]]) > 0)
    shifts = ratios.shifts(steps).with_step(np.array([2])).with_step(np.array([0]))
    for found, columns in (
        (ratios.level(steps), [constant * (time > 0) for time in since]),
        (ratios.relation(cuts), [relation * (time > 0) for time in since]),
        (ratios.drift(cuts), [constant * time for time in since]),
        (ratios.drift(cuts, weights_too=True), [relation * time for time in since]),
        (ratios.two_levels(steps, np.array([[0]]), np.array([[2]])), [pair]),
        (ratios.one_more(shifts)[:, [1, 3]], [np.hstack([pair, constant * (since[at] > 0)]) for at in (1, 3)]),
    ):
        plain = [plain_misfit(regression, constant[:, :0]) - plain_misfit(regression, each) for each in columns]
        assert found[0] == pytest.approx(plain, abs=1e-6)


def test_units_origin_and_order_of_the_series_do_not_matter():
    values = shifted({150: 3})
    one, other = scanned(values), scanned(values[:, ::-1] * [1e4, 1e-3] + [7e5, -2])
    assert other.test.statistic == pytest.approx(one.test.statistic, abs=1e-5)
    assert other.breaks == one.breaks != ()


def test_steady_data_have_no_break_and_their_evidence_stays_under_the_threshold():
    found = scanned(shifted({}))
    assert not found.breaks
    assert found.evidence.step.max() < found.test.critical_value
    assert scan_headline(found).startswith("The search finds no date")


@pytest.mark.parametrize("steps", [{180: 5}, {100: 6, 200: 6}, {100: 6, 200: -6}, {75: 8, 150: -16, 225: 12}])
def test_each_step_is_found_dated_and_named(steps):
    found = scanned(shifted(steps))
    assert [each.row for each in found.breaks] == pytest.approx([row - 1 for row in steps], abs=3)
    assert all(each.earliest <= each.row <= each.latest and each.p_value <= 0.05 for each in found.breaks)
    assert {(each.change.kind, each.change.pace) for each in found.breaks} == {("level", "abrupt")}
    assert len(scan_figure(found).panels[-1].ribbons) == len(steps)


def test_the_search_stops_at_five():
    found = scanned(shifted({row: 30 * (-1) ** (row // 150) for row in range(150, 1200, 150)}, rows=1200), lags=1)
    assert len(found.breaks) == 5
    assert "there may be more" in " ".join(scan_details(found))


def test_a_drift_is_called_one_and_not_cut_into_steps():
    found = scanned(shifted(dict.fromkeys(range(150, 300), 0.1)))
    assert [each.change.pace for each in found.breaks] == ["gradual"]
    assert "a drift fits better than any one date" in scan_headline(found)


@pytest.mark.parametrize("rows", [1, 3])
def test_a_jump_that_stays_is_a_break_and_one_that_reverses_is_not(rows):
    values = cointegrated(400, 2, 1, seed=4)
    stays, reverses = values.copy(), values.copy()
    stays[250:, 0] += 80 + 3 * np.random.default_rng(1).standard_normal(150).cumsum()
    reverses[250 : 250 + rows, 0] += 80
    first = scanned(stays).breaks[0]
    assert (first.row, first.earliest, first.latest) == (249, 249, 249)
    assert first.jump > 30
    assert not scanned(reverses).breaks


def test_a_jump_of_the_common_trend_is_no_break():
    values = shifted({})
    values[170:] += 60
    assert not scanned(values).breaks


@pytest.mark.parametrize(
    "options",
    [{"relation": "1,-1"}, {"deterministic": "restricted-trend"}, {"dummies": ("2001-03-01", "2001-12-03..")}],
)
def test_the_options_of_the_model_are_used(options):
    found = scanned(shifted({150: 6}), **options)
    assert [each.row for each in found.breaks] == pytest.approx([149], abs=3)
    assert found.test.statistic != scanned(shifted({150: 6})).test.statistic


def test_a_given_date_is_ignored_and_the_seed_is_not():
    table, dated = design_table("level-later")
    dated = replace(dated, draws=39)
    one = scan(table, replace(dated, date=""), Monitor())
    assert one.is_for(replace(dated, bandwidth=0.3))
    assert not one.is_for(replace(dated, lags=3))
    assert np.array_equal(scan(table, replace(dated, date="nonsense"), Monitor()).test.draws, one.test.draws)
    assert not np.array_equal(scan(table, replace(dated, seed=2), Monitor()).test.draws, one.test.draws)


@settings(max_examples=15)
@given(st.integers(5, 90), st.integers(2, 4), st.integers(0, 60), st.integers(0, 999))
def test_short_or_partly_flat_data_get_an_answer_or_a_refusal(rows, series, flat, seed):
    values = cointegrated(rows, series, 1, seed)
    values[rows - min(flat, rows - 1) :, 0] = 3.0
    try:
        found = scanned(values, draws=19)
    except InputError as refusal:
        assert flat or refusal.kind == "few rows"
    else:
        assert 0 < found.test.p_value <= 1
        assert bool(found.breaks) == found.test.rejects


def test_progress_rises_and_the_scan_can_be_cancelled():
    table, options, seen = table_of(shifted({100: 6, 200: 6})), Settings(date="", draws=39), []
    scan(table, options, Monitor(lambda progress: seen.append(progress.fraction)))
    assert seen == sorted(seen)
    assert 0.5 < seen[-1] < 1
    monitor = Monitor(lambda progress: progress.fraction and monitor.cancel())
    with pytest.raises(Cancelled):
        scan(table, options, monitor)


@pytest.mark.parametrize(
    ("name", "first", "last"), [("chf_floor", "2015-01-14", "2015-01-14"), ("brent_wti_monthly", "2010-01", "2011-12")]
)
def test_known_episodes_are_dated(shared_data, name, first, last):
    found = scan(read(shared_data / "studies" / f"{name}.csv"), Settings(date="", log=True, draws=99), Monitor())
    (only,) = found.breaks
    assert first <= found.sample.period(only.row) <= last
