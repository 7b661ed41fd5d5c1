"""What the user is told, with every choice automatic."""

import csv
import json
import re

import numpy as np
import pytest

from engine import InputError, Settings, analyse
from engine.analysis.run import prepare, with_answer
from engine.analysis.run_time import stage_progress
from engine.cli import main
from engine.data.table import Frequency, Table
from engine.report.contents import cautions
from engine.report.elements.equations import known_relation_notice, spread_equations
from engine.report.headline import headline, statement
from engine.report.topics.answer.figures import gap_figure
from engine.report.topics.answer.tables import estimates_table
from engine.support.flags import with_flags
from engine.support.monitor import Monitor
from tests.report_cases import all_figures, all_tables
from tests.samples import cointegrated, design_table, quick, table_of, write_csv


def answered(table, settings):
    """Without the detail, which is most of the time."""
    results, specification = prepare(table, settings, Monitor())
    return with_answer(results, specification, stage_progress(results, Monitor()))


def monthly(values, names=("a", "b")):
    dates = (np.datetime64("1990-01") + np.arange(len(values))).astype("datetime64[D]")
    return Table(dates, names, values, Frequency.MONTHLY)


@pytest.mark.parametrize(
    ("design", "finding", "kind", "words"),
    [
        ("none", "no evidence", None, "no evidence that the long-run relation changed"),
        ("none-growth", "no evidence", None, "no evidence that the long-run relation changed"),
        ("level-step", "changed", "level", "The long-run relation shifted at once"),
        ("level-later", "changed", "level", "relation shifted around"),
        ("level-drift", "changed", "level", "relation shifted gradually"),
        ("weights-drift", "changed", "weights", "the coefficient on b went from"),
        ("breakdown", "changed", "breakdown", "relation broke down"),
        ("onset", "changed", "onset", "a stable one shows only after the date"),
        ("level-8", "departed", None, "strayed from their old relation"),
        ("unrelated", "no relation", None, "cannot establish a long-run relation"),
    ],
)
def test_most_samples_of_a_design_are_told_what_happened(design, finding, kind, words):
    told = [answered(*design_table(design, index)) for index in range(7)]
    right = [
        each
        for each in told
        if (each.answer.finding, each.answer.change and each.answer.change.kind) == (finding, kind)
        and words in headline(each)
    ]
    assert len(right) >= 4, [headline(each) for each in told]
    assert gap_figure(right[0]).panels[0].ribbons


def test_a_shift_in_logs_is_quoted_in_percent():
    logs = 0.01 * cointegrated(400, 2, 1)
    logs[200:, 0] += np.log(1.25)
    results = analyse(table_of(np.exp(logs), ("Brent", "WTI")), quick(log=True, rank=None, bands=False))
    size, low, high = map(float, re.findall(r"([\d.]+)%", statement(results).lead))
    assert statement(results).lead.endswith("above its path predicted from WTI.")
    assert low < size < high
    assert size == pytest.approx(25, abs=1.5)
    assert next(row for row in estimates_table(results).rows if row[0] == "Mean gap (%)")[4] == pytest.approx(
        size, abs=1
    )


def test_one_row_after_the_date_is_enough_to_see_a_jump():
    values = cointegrated(201, 2, 1)
    assert answered(table_of(values), quick(rank=None)).answer.finding == "no evidence"
    values[-1, 0] += 12
    results = analyse(table_of(values), quick(rank=None))
    assert (results.answer.finding, results.paths) == ("departed", None)
    assert "a stood 1" in headline(results)


def test_a_jump_on_the_marked_date_is_seen_and_the_date_is_questioned():
    values = cointegrated(400, 2, 1)
    values[199:, 0] += 25
    results = analyse(table_of(values), quick(rank=None, bands=False))
    assert results.answer.finding in ("changed", "departed")
    assert cautions(results)[0].remedy.changes == (("date", "2001-10-04"),)


NOISE = np.random.default_rng(0).standard_normal((400, 2))
PEGGED = cointegrated(400, 2, 1)
PEGGED[199:, 0] = PEGGED[199, 0]
FORMER_REFUSALS = {
    "rank 0": (NOISE.cumsum(axis=0), "cannot establish a long-run relation"),
    "full rank": (NOISE, "the trace test gives full rank"),
    "one stationary series": (
        np.column_stack([NOISE[:, 0].cumsum(), NOISE[:, 1]]),
        "cannot establish a long-run relation",
    ),
    "few later rows": (cointegrated(205, 2, 1), "There are 5 observations after"),
    "constant after": (PEGGED, "a is flat, or pegged"),
}


@pytest.mark.parametrize("method", ["both", "published"])
@pytest.mark.parametrize(("values", "words"), FORMER_REFUSALS.values(), ids=FORMER_REFUSALS)
def test_there_are_no_dead_ends(values, words, method, tmp_path):
    data, out = write_csv(table_of(values), tmp_path / "data.csv"), tmp_path / "out.json"
    options = ["--date", "2001-10-05", "--draws", "39", "--method", method, "--save", tmp_path / "work.cointshift"]
    assert main(["run", data, *options, "--json", out]) == 0
    found = json.loads(out.read_bytes())
    assert words in " ".join([found["verdict"], *found["warnings"]])
    assert found["effect"]["mean"]["low"] < found["effect"]["mean"]["high"]
    assert {"alpha", "beta", "trace"} <= set(found["baseline"])
    assert {"date", "pi", "beta_low", "half_life"} <= set(found["path"])
    assert (found["path"]["pi"] is None) == (found["tests"]["published"]["constancy"]["p_value"] is None)
    report = ["--report", tmp_path / "report.xlsx"] * (method == "both")
    assert main(["run", tmp_path / "work.cointshift", "--json", out, *report]) == 0
    assert json.loads(out.read_bytes()) == found


def test_an_automatic_lag_order_is_one_that_the_later_rows_can_carry():
    values = cointegrated(216, 2, 1)
    for row in range(1, 216):
        values[row] += 0.7 * values[row - 1]
    results = prepare(table_of(values), quick(lags=None), Monitor())[0]
    assert (results.baseline.lag_order.best("aic"), results.chosen.lags) == (2, 1)
    assert results.paths


def test_a_known_relation_is_imposed_and_tested():
    values = cointegrated(400, 2, 1)
    values[:, 1] *= np.polyfit(values[:, 1], values[:, 0], 1)[0]
    values[200:, 0] += 3
    free, known, wrong = (
        analyse(table_of(values), quick(rank=None, bands=False, relation=each)) for each in ((), "1,-1", (1, -2))
    )
    spread = values[:, 0] - values[:, 1]
    assert known.answer.regimes[1].gap.estimate[0] == pytest.approx(spread[200:].mean() - spread[:200].mean())
    assert [each.relation.beta.estimate[:, 0].tolist() for each in known.answer.regimes] == [pytest.approx([1, -1])] * 2
    assert known.test("published", "constancy").statistic == free.test("published", "constancy").statistic
    offer, accepted, rejected = (
        known_relation_notice(each.sample, each.settings, each.baseline) for each in (free, known, wrong)
    )
    assert with_flags(offer).endswith("--relation=1,-1]")
    assert "does not reject" in accepted.text
    assert "rejects those weights (p < 0.001)" in rejected.text


def test_a_known_relation_keeps_the_sign_in_which_it_was_written():
    results = prepare(table_of(cointegrated(400, 2, 1)), quick(relation="-1, 1"), Monitor())[0]
    assert results.relation.beta[:, 0].tolist() == pytest.approx([-1, 1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"relation": "1,-1"}, "has 2 weights, but there are 3 series"),
        ({"relation": "1,-1,0; -2,2,0", "rank": None}, "none may follow from the others"),
        ({"relation": "1,-1,0", "rank": 2}, "The rank is 2"),
        ({"relation": "1,-1,0", "normalise_on": "c"}, "cannot be solved for c"),
        ({"relation": "1;x"}, "not understood as a relation"),
        ({"relation": (0, 0, 0)}, "not all 0"),
    ],
)
def test_a_relation_that_cannot_be_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        analyse(table_of(cointegrated(400, 3, 1)), quick(**changes))


def test_several_relations_are_read_and_offered_as_spreads():
    rng = np.random.default_rng(2)
    values = rng.standard_normal((400, 1)).cumsum(axis=0) + rng.standard_normal((400, 4))
    values[:, 3] = rng.standard_normal(400).cumsum()
    results = analyse(table_of(values), quick(rank=2, lags=1, bands=False, draws=19))
    assert set(re.findall(r"\w − \w", spread_equations(results.sample, results.baseline)[0])) == {
        "a − b",
        "a − c",
        "b − c",
    }
    offer = known_relation_notice(results.sample, results.settings, results.baseline)
    assert results.settings.remedied(offer.remedy).relation == ((1, 0, -1, 0), (0, 1, -1, 0))
    assert all(len(row) == len(table.columns) for table in all_tables(results) for row in table.rows)


def ailing(kind):
    values = cointegrated(360, 2, 1)
    if kind == "seasonality":
        values[:, 0] += 5 * np.sin(np.arange(360) * np.pi / 6) * (-1) ** np.arange(360)
    elif kind == "outliers":
        values[300] -= 40
    elif kind == "flat":
        values[280:, 0] = values[280, 0] + 1e-4 * NOISE[:80, 0]
    elif kind == "logs":
        values = np.exp(0.01 * values + np.linspace(0, 4, 360)[:, None])
    else:
        return monthly(np.column_stack([NOISE[:360, 0].cumsum(), values]), ("z", "a", "b"))
    return monthly(values)


@pytest.mark.parametrize("kind", ["seasonality", "outliers", "flat", "logs", "pivots"])
def test_each_ailment_is_named_and_its_remedy_runs_and_cures_it(kind):
    table, settings = ailing(kind), Settings(date="2006-08", draws=19, bands=False, method="calibrated")
    shown = cautions(analyse(table, settings))[:3]
    remedy = next(notice.remedy for notice in shown if notice.kind == kind)
    cured = analyse(table, settings.remedied(remedy))
    assert kind not in [notice.kind for notice in cautions(cured)]
    assert all(figure.panels for figure in all_figures(cured))


def test_sound_data_get_no_advice():
    for seed in range(6):
        results = analyse(
            monthly(cointegrated(360, 2, 1, seed)), Settings(date="2006-08", draws=19, method="published", bands=False)
        )
        assert results.baseline.advice == ()
    grid = results.baseline.rank_grid
    assert grid[results.chosen.lags - 1, 2] == results.baseline.rank_tests.rank


def test_every_real_study_gets_a_fair_finding(shared_data, tmp_path):
    with (shared_data / "studies" / "cases.tsv").open(encoding="utf-8") as lines:
        cases = list(csv.DictReader(lines, delimiter="\t"))
    told = {}
    for case in cases:
        options = [*case["options"].split(), "--draws", "199", "--no-bands", "--json", tmp_path / "out.json"]
        assert main(["run", shared_data / "studies" / case["file"], *options]) == 0
        told[case["file"]] = found = json.loads((tmp_path / "out.json").read_bytes())
        assert case["acceptable_findings"] == "any" or found["answer"]["finding"] in case["acceptable_findings"].split(
            "|"
        ), case
    assert told["it_de.csv"]["answer"]["gap"]["estimate"] == pytest.approx([1.74], abs=0.01)
    assert told["brent_wti_monthly.csv"]["answer"]["kind"] == "level"
    assert "Malaysia is flat" in told["myr_sgd.csv"]["doubts"][0]
    assert "only 22 observations" in " ".join(told["annual_money.csv"]["doubts"][:2])
    assert "--seasonal" in " ".join(told["german_m1.csv"]["warnings"][:3])
    assert "2020-04 2020-05" in told["us_cons_income.csv"]["warnings"][0]


def test_known_relations_that_one_huge_series_swamps_are_refused():
    settings = quick(rank=None, relation="1,0,-1; 0,1,-1")
    with pytest.raises(InputError, match="cannot be told apart"):
        analyse(table_of(cointegrated(400, 3, 2) * [1, 1, 1e8]), settings)
    relation = prepare(table_of(cointegrated(400, 3, 2) * [1, 1, 1e3]), settings, Monitor())[0].relation
    np.testing.assert_allclose(relation.beta, [[1, 0], [0, 1], [-1, -1]], atol=1e-6)
