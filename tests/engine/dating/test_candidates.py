"""Shifts that arrive at once, changes of the gap's range and calm, and the list of candidates in every medium."""

import json
from dataclasses import replace

import numpy as np
import pytest
from docx import Document
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Settings, read
from engine.analysis.scanning import scan
from engine.cli import main
from engine.dating.shifts import ShiftEquation
from engine.dating.spread import spread_changes
from engine.inference.problem import Problem
from engine.model.system import build_system
from engine.project.store import open_project, save_project
from engine.report.contents import report_of
from engine.report.topics.dating.candidates import span_of, strength, what_happened
from engine.report.topics.dating.scan import scan_details, scan_headline, with_search
from engine.report.topics.dating.scan_json import scan_json
from engine.support.monitor import Monitor
from tests.samples import FIXTURES, cointegrated, table_of, write_csv
from tests.shifts import shifted, stormy


def scanned(values, **changes):
    names = ("a", "b", "c", "d")[: values.shape[1]]
    return scan(table_of(values, names=names), Settings(**{"date": "", "draws": 39, **changes}), Monitor())


def problem_of(values, lags=1):
    return Problem(build_system(values, len(values), lags, "constant"), (0,))


@settings(max_examples=8)
@given(st.integers(2, 3), st.integers(0, 99))
def test_the_profile_of_a_shift_equals_plain_regressions(series, seed):
    problem = problem_of(cointegrated(60, series, 1, seed))
    equation, (y, *others) = ShiftEquation(problem, 0, 10, 50), problem.system.values.T
    weights = np.random.default_rng(seed).uniform(0.5, 2, 59)
    equation.weigh(weights)
    fixed = np.column_stack([np.ones(59), *(x[1:] for x in others), *(x[:-1] for x in others)])

    def least_misfit(step):
        misfits = []
        for root in (0, 0.3, 0.5, 0.65, 0.77, 0.86, 0.92, 0.96, 0.985, 1):
            columns = np.column_stack([fixed, *(each[1:] - root * each[:-1] for each in step)]) * weights[:, None]
            misfits.append(np.linalg.lstsq(columns, (y[1:] - root * y[:-1]) * weights)[1][0])
        return min(misfits)

    for cut in (10, 31, 50):
        plain = 59 * np.log(least_misfit([]) / least_misfit([1.0 * (np.arange(60) > cut)]))
        assert equation.profile[cut] == pytest.approx(plain, abs=1e-6)


@pytest.mark.parametrize("series", [0, 1])
def test_a_shift_is_laid_to_the_series_that_moved_though_there_is_no_relation(series):
    rng = np.random.default_rng(3)
    logs = 0.01 * (rng.standard_normal((200, 1)) + 0.5 * rng.standard_normal((200, 2))).cumsum(axis=0)
    logs[120:, series] += np.log(0.8)
    found = scanned(np.exp(logs), log=True)
    first = found.breaks[0]
    assert (first.earliest, first.row, first.latest, first.series) == (119, 119, 119, series)
    assert first.size == pytest.approx(np.log(0.8), abs=0.02)
    words = what_happened(found, found.candidates[0])
    assert words in {f"{'ab'[series]} fell by {n}% at once against {'ba'[series]}" for n in (19, 20, 21)}


def test_a_series_outside_the_known_relation_may_shift_freely():
    values = np.column_stack([shifted({}), np.random.default_rng(1).standard_normal(300).cumsum()])
    values[150:, 2] += 40
    assert not scanned(values, relation="1,-1,0").breaks


def test_a_stormy_spell_is_listed_from_start_to_end_but_is_no_break():
    found = scanned(stormy(150, 220, 8))
    start, end = sorted(found.candidates[:2], key=lambda each: each.row)
    assert not found.breaks
    assert (start.kind, end.kind) == ("wilder", "calmer")
    assert (start.row, end.row) == pytest.approx((149, 219), abs=4)
    assert (start.size, 1 / end.size) == pytest.approx((8, 8), rel=0.35)
    assert strength(start) == "striking, untested"
    assert "one stands out" in scan_headline(found)


def test_a_new_peg_is_seen_though_the_weights_of_the_whole_sample_fit_neither_side():
    moves = np.random.default_rng(2).standard_normal((300, 2))
    moves[:, 0] = np.where(np.arange(300) < 150, 0.3 * moves[:, 1] + 0.3 * moves[:, 0], moves[:, 1] + moves[:, 0] / 40)
    best = max(spread_changes(problem_of(moves.cumsum(axis=0)), 30, 0.9), key=lambda each: each.score)
    assert best.kind == "calmer"
    assert best.earliest <= 149 <= best.latest < best.earliest + 10
    assert 1 / best.ratio == pytest.approx(12, rel=0.3)


@pytest.mark.parametrize(("sign", "words"), [(1, "a rose above"), (-1, "a fell below")])
def test_a_gap_that_walks_off_is_told_with_its_direction(sign, words):
    values = shifted({})
    values[200:, 0] += sign * 60 * np.sin(np.linspace(0, np.pi, 100))
    changes = spread_changes(problem_of(values), 30, 0.9)
    best = max(changes, key=lambda each: each.score)
    assert (best.kind, best.series, best.rose) == ("departure", 0, sign > 0)
    assert best.row == pytest.approx(200, abs=4)
    found = scanned(shifted({}))
    told = replace(found.candidates[0], kind="departure", series=0, size=4700.0, rose=best.rose)
    assert what_happened(found, told) == f"{words} its old range against b, to over 50 times the usual gap"


def test_candidates_do_not_depend_on_units_or_origin():
    values = stormy(150, 220, 8)
    one, other = scanned(values).candidates, scanned(values * [1e4, 1e-3] + [7e5, -2]).candidates
    assert [(each.row, each.kind) for each in other] == [(each.row, each.kind) for each in one]
    assert [each.score for each in other] == pytest.approx([each.score for each in one], abs=1e-4)


@settings(max_examples=25)
@given(st.integers(20, 120), st.integers(2, 4), st.integers(0, 50), st.booleans(), st.integers(0, 999))
def test_there_are_always_candidates_in_order_and_in_words(rows, series, flat, rounded, seed):
    values = cointegrated(rows, series, 1, seed)
    values[: min(flat, rows // 2), 0] = values[0, 0]
    try:
        found = scanned(np.round(values / 3) if rounded else values, draws=19)
    except InputError as refusal:
        assert flat or rounded or refusal.kind == "few rows"
        return
    listed, breaks = found.candidates, len(found.breaks)
    assert 1 <= len(listed) <= 5
    assert [each.significant for each in listed] == [at < breaks for at in range(len(listed))]
    assert [each.score for each in listed[breaks:]] == sorted((each.score for each in listed[breaks:]), reverse=True)
    assert all(0 <= each.earliest <= each.row <= each.latest < rows - 1 for each in listed)
    assert not any("nan" in each["what"] or "inf" in each["what"] for each in scan_json(found)["scan"]["candidates"])


def test_an_interval_without_an_end_is_worded_as_one_sided():
    found = scanned(shifted({180: 5}))
    best, latest = found.candidates[0], found.sample.period(found.candidates[0].latest)
    assert span_of(found.sample, replace(best, earliest=0)) == f"by {latest}"
    open_ended = replace(found, breaks=(replace(found.breaks[0], earliest=0),))
    assert "at the latest" in " ".join(scan_details(open_ended))


def word_text(path):
    document = Document(path)
    cells = (cell for table in document.tables for row in table.rows for cell in row.cells)
    return [each.text for each in (*document.paragraphs, *cells)]


def test_candidates_reach_the_json_the_project_and_the_reports(tmp_path, capsys):
    data = write_csv(table_of(stormy(150, 220, 8), names=("=a", "b")), tmp_path / "storm.csv")
    saved, printed, word = (tmp_path / f"s.{suffix}" for suffix in ("cointshift", "json", "docx"))
    assert main(["scan", data, "--draws", "39", "--save", saved, "--json", printed, "--report", word]) == 0
    document = json.loads(printed.read_text())
    listed = document["scan"]["candidates"]
    assert listed == scan_json(open_project(saved).scan)["scan"]["candidates"]
    told = {document["verdict"], *(each[key] for each in listed for key in ("date", "what", "strength"))}
    assert told <= set(word_text(word))

    advice = capsys.readouterr().out.rpartition(": ")[2].strip("]\n").split()
    assert advice == ["--date", listed[0]["date"], "--date-estimated"]
    run = ["run", saved, *advice, "--no-bands", "--method", "calibrated"]
    assert main([*run, "--save", saved, "--report", word]) == 0
    assert told <= set(word_text(word))
    project = open_project(saved)
    report = report_of(project.results)
    assert "Search" in with_search(report, project.scan, project.settings).sheets
    assert with_search(report, project.scan, replace(project.settings, lags=3)) is report  # of another model


@pytest.mark.parametrize(("name", "significant"), [("break", True), ("no-break", False)])
def test_a_scan_of_format_2_opens_with_its_own_date_as_the_candidate(name, significant, tmp_path):
    project = open_project(FIXTURES / f"format-2-scan-{name}.cointshift")
    released = json.loads((FIXTURES / f"format-2-scan-{name}.json").read_bytes())["scan"]
    entry = scan_json(project.scan)["scan"]
    assert project.scan.is_for(project.settings)
    assert all(entry[key] == released[key] for key in ("p_value", "breaks", "best_date"))
    dates = [each["date"] for each in released["breaks"]] or [released["best_date"]]
    assert [(each["date"], each["significant"]) for each in entry["candidates"]] == [(at, significant) for at in dates]
    save_project(project, tmp_path / "again.cointshift")
    again = open_project(tmp_path / "again.cointshift").scan
    assert again.candidates == project.scan.candidates
    assert "An earlier version" in " ".join(scan_details(again))


@pytest.mark.parametrize("damage", [{"kind": "other"}, {"row": 10**6}, {"kind": "break", "row": 3}, {"series": 9}])
def test_a_damaged_candidate_is_refused(damage, tmp_path):
    project = open_project(FIXTURES / "format-2-scan-no-break.cointshift")
    broken = replace(project.scan.candidates[0], **{"kind": "shift", "series": 0, "size": 1.0} | damage)
    save_project(replace(project, scan=replace(project.scan, candidates=(broken,))), tmp_path / "s.cointshift")
    with pytest.raises(InputError, match="damaged"):
        open_project(tmp_path / "s.cointshift")


def test_the_peg_of_the_lats_is_the_first_candidate(shared_data):
    found = scan(read(shared_data / "episodes" / "lvl_repeg.csv"), Settings(date="", log=True, draws=19), Monitor())
    assert found.candidates[0].kind == "calmer"
    assert "2004-12-24" <= found.sample.period(found.candidates[0].row) <= "2005-01-07"
