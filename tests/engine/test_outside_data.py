"""Real data, against an independent implementation, gretl and the paper's own tables."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InputError, Settings, analyse, read
from engine.analysis.model import choose_model
from engine.analysis.run import examine_baseline
from engine.cli import main
from engine.data.sample import make_sample
from engine.support.monitor import Monitor
from resources import EXAMPLES


@pytest.fixture(scope="module")
def paper(shared_data):
    return read(shared_data / "paper" / "brent_eurusd_gold.csv")


def test_the_papers_sample_from_the_command_line(shared_data, tmp_path):
    expected = json.loads((shared_data / "paper" / "expected.json").read_text(encoding="utf-8"))
    options = [*expected["options"].split(), "--block-length", "24", "--json", tmp_path / "out.json"]
    assert main(["run", shared_data / "paper" / "brent_eurusd_gold.csv", *options]) == 0
    found = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    for part in ("baseline", "path"):
        for name, values in expected[part].items():
            assert_allclose(found[part][name], values, rtol=1e-8)
    for method, tests in expected["tests"].items():
        for name, test in tests.items():
            assert found["tests"][method][name]["statistic"] == pytest.approx(test["statistic"], rel=1e-8)
    assert found["tests"]["published"]["constancy"]["p_value"] == pytest.approx(0.03, abs=0.015)


@pytest.mark.parametrize(
    ("lags", "case", "trace", "trace_p", "largest_p"),
    [
        (3, "none", [18.044, 7.1495, 0.20563], [0.2531, 0.3121, 0.7221], [0.4055, 0.2606, 0.7128]),
        (3, "restricted-constant", [37.322, 15.185, 5.8065], [0.0273, 0.2205, 0.2135], [0.0506, 0.4065, 0.2132]),
        (3, "constant", [35.666, 14.051, 5.6310], [0.0086, 0.0807, 0.0176], [0.0408, 0.3454, 0.0176]),
        (3, "restricted-trend", [35.777, 14.056, 5.6341], [0.2173, 0.6577, 0.5178], [0.1629, 0.7800, 0.5191]),
        (3, "trend", [34.218, 12.878, 4.4610], [0.0612, 0.2530, 0.0347], [0.1185, 0.5643, 0.0347]),
        (1, "constant", [35.890, 14.699, 6.1870], [0.0080, 0.0644, 0.0129], [0.0474, 0.3366, 0.0129]),
    ],
)
def test_rank_tests_agree_with_gretl(paper, lags, case, trace, trace_p, largest_p):
    settings = Settings(date="2022-02-24", log=True, lags=lags, deterministic=case)
    tests = choose_model(make_sample(paper, settings), settings).baseline.rank_tests
    assert_allclose(tests.trace, trace, rtol=1e-4)
    assert_allclose([tests.trace_p, tests.max_eigenvalue_p], [trace_p, largest_p], atol=1e-4)


def test_automatic_choices_standard_errors_and_unit_roots(paper):
    settings = Settings(date="2022-02-24", log=True, draws=19)
    baseline = examine_baseline(paper, make_sample(paper, settings), settings, Monitor())
    assert [baseline.lag_order.best(name) for name in ("aic", "bic", "hq")] == [3, 1, 1]
    assert_allclose(baseline.relation.beta_errors[1:, 0], [1.6004, 0.91134], rtol=1e-4)
    assert_allclose(baseline.relation.alpha_errors[:, 0], [0.00317076, 0.000388072, 0.000605818], rtol=1e-5)
    printed = [
        [-2.385, -2.045, 2.448, -12.465, -40.749, 0.073],
        [-2.211, -2.357, 3.032, -14.485, -37.075, 0.104],
        [-2.019, -2.125, 3.859, -14.573, -37.716, 0.080],
    ]
    assert_allclose(baseline.unit_roots.statistics.reshape(3, 6), printed, atol=0.006)


@pytest.mark.parametrize(
    ("name", "date", "message"),
    [
        ("brent_wti_daily.csv", "2015-12-18", "WTI is zero or negative on 2020-04-20"),
        ("treasury_yields_daily.csv", "2008-12-16", "DGS3MO is zero or negative on 2008-12-"),
    ],
)
def test_logs_of_real_prices_at_or_below_zero(shared_data, name, date, message):
    table = read(shared_data / "markets" / name)
    with pytest.raises(InputError, match=message):
        analyse(table, Settings(date=date, log=True))
    assert np.isfinite(analyse(table, Settings(date=date, rank=1, draws=19, bands=False)).paths.pi).all()


def test_the_level_shift_between_brent_and_wti():
    level = analyse(read(EXAMPLES / "brent_wti.csv"), Settings(date="2010-12", log=True, lags=2)).test(
        "calibrated", "level"
    )
    assert level.statistic == pytest.approx(55.5, abs=0.05)
    assert level.p_value == 0.001
