"""The single-equation table as a user gets it: its verdicts, its refusals and its outputs."""

import json
import shutil
import subprocess
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest

from engine import analyse
from engine.analysis.single_equation import single_equation
from engine.cli import main
from engine.data.sample import make_sample
from engine.report.render.copying import as_html, as_latex, as_tabs
from engine.report.topics.single_equation.numbers import single_equation_json
from engine.report.topics.single_equation.sentences import agreement, readings, single_equation_lines
from engine.report.topics.single_equation.table import single_equation_table
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.samples import cointegrated, quick, table_of, write_csv

NAMES = ("=Retail_$", "R&D <b>")


def follower(slope_after=1.0, above=0.5, below=0.5, rows=400):
    """The second series wanders by itself, and the first closes the gap to it. The date is after row 200."""
    shocks = np.random.default_rng(1).standard_normal((rows, 2))
    gap, leader = shocks[:, 0], shocks[:, 1].cumsum()
    leader -= leader[199]
    for row in range(1, rows):
        gap[row] += gap[row - 1] * (1 - (above if gap[row - 1] > 0 else below))
    return np.column_stack([np.where(np.arange(rows) < 200, 1, slope_after) * leader + gap, leader])


def results_for(values, names=None, **changes):
    return analyse(table_of(values, names), quick(**{"single_equation": True, "bands": False, "grid": 10, **changes}))


@cache
def steady():
    return results_for(follower(), NAMES)


def table_for(results):
    return single_equation_table(results, results.single_equation)


def with_table_of(values, **changes):
    """Other data's table, under the answer of the steady data."""
    settings = replace(steady().settings, **changes)
    sample = make_sample(table_of(values, NAMES), settings)
    return replace(steady(), sample=sample, single_equation=single_equation(sample, settings, 1, Monitor()))


def test_a_steady_relation_agrees_and_names_its_leader():
    agrees, leads, symmetry = single_equation_lines(steady(), steady().single_equation)
    assert agrees.startswith("The table agrees with the answer: it shows a relation before and after, and no change")
    assert leads == "Who leads? Before and after: R&D <b>, since only =Retail_$ is shown to adjust."
    assert symmetry.count("no difference is shown") >= 1
    assert "yes" not in symmetry


def test_the_table_never_changes_the_rest():
    with_it, without = steady().as_dict(), results_for(follower(), NAMES, single_equation=False).as_dict()
    assert {key for key in with_it if with_it[key] != without.get(key)} == {"single_equation", "settings"}


def test_a_new_slope_is_found_and_agrees_only_with_an_answer_that_finds_it():
    results = results_for(follower(slope_after=2))
    after = results.single_equation.regimes[1]
    assert [each.values[0] for each in after.equations.long_run] == pytest.approx([2] * 4, abs=0.1)
    assert after.same_as_before.p_values.max() <= 0.05
    assert agreement(results, results.single_equation).agrees is True
    agrees, sentence = agreement(steady(), results.single_equation)
    assert agrees is False
    assert sentence.endswith("The answer finds no evidence of a change.")


@pytest.mark.parametrize(("above", "below", "words"), [(0.9, 0.1, "yes ("), (0.1, 0.9, "no, faster from below (")])
def test_the_faster_side_is_named(above, below, words):
    results = with_table_of(follower(above=above, below=below, rows=1500), lags=1)
    assert f"fter: {words}" in readings(results, results.single_equation)[1]


def test_without_a_relation_nobody_leads():
    results = with_table_of(np.random.default_rng(0).standard_normal((400, 2)).cumsum(axis=0))
    assert readings(results, results.single_equation)[0] == "Who leads? Before and after: no relation is shown."


def test_a_short_side_says_so_and_the_other_still_shows():
    results = results_for(follower()[:210], NAMES)
    found = results.as_dict()["single_equation"]
    assert found["before"] == steady().as_dict()["single_equation"]["before"]
    assert found["after"]["ardl"] is None
    assert "need at least 20 observations, and it has 10" in found["after"]["refusal"]
    assert ["Lag order k", 2, "too short"] in table_for(results).rows


@pytest.mark.parametrize("fault", ["flat", "copy", "trend"])
def test_a_side_that_cannot_be_fitted_says_so(fault):
    values = follower()
    values[200:, 1] = {"flat": 3, "copy": 2 * values[200:, 0], "trend": np.arange(200)}[fault]
    results = with_table_of(values, lags=None)
    before, after = results.single_equation.regimes
    assert before.equations
    assert "cannot be fitted in this period" in after.refusal
    assert single_equation_json(results, results.single_equation)["after"]["dols"] is None


def test_each_regime_has_a_column_and_several_relations_leave_out_johansen():
    results = results_for(cointegrated(400, 3, 2), rank=2, later_dates=("2002-03-01",), affected="b", draws=19)
    table, found = table_for(results), results.as_dict()["single_equation"]
    assert table.rows[0] == ["Observations", 200, 105, 95]
    assert "Johansen" not in [row[0] for row in table.rows]
    assert (found["series"], found["others"]) == ("b", ["a", "c"])
    assert len(found["later"][0]["dols"]["long_run"]) == 2
    assert 0 < found["later"][0]["same_as_before"]["p_value"] <= 1


def test_it_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        single_equation(steady().sample, steady().settings, 1, monitor)


def test_copies_have_a_journals_layout():
    table, (before, after) = table_for(steady()), (each.equations for each in steady().single_equation.regimes)
    first, second = (f"{each.long_run[0].errors[0]:.3f}" for each in (before, after))
    assert rf" & $({first})$ & $({second})$ \\" in as_latex(table).splitlines()
    assert f">({first})</td>" in as_html(table)
    assert "R&amp;D &lt;b&gt;" in as_html(table)
    assert f"\t{first}\t{second}" in as_tabs(table).splitlines()  # a spreadsheet would read (0.5) as −0.5


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_pdflatex_compiles_it_with_the_packages_that_it_names(tmp_path):
    body = as_latex(table_for(steady()))
    packages = "".join(line.removeprefix("% Needs ") for line in body.splitlines() if line.startswith("% Needs"))
    source = rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "t.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


def test_the_command_line_puts_it_in_every_output(tmp_path, capsys):
    data = write_csv(table_of(follower(), NAMES), tmp_path / "data.csv")
    first, again, book, word, project = (
        str(tmp_path / name) for name in ("first.json", "again.json", "r.xlsx", "r.docx", "p.cointshift")
    )
    options = ["--date", "2001-10-05", "--draws", "19", "--grid", "10", "--no-bands", "--single-equation"]
    assert main(["run", str(data), *options, "--json", first, "--report", book, "--save", project]) == 0
    assert "Single-equation estimates for =Retail_$" in capsys.readouterr().out
    assert main(["run", project, "--json", again, "--report", word]) == 0
    found, reopened = (json.loads((tmp_path / name).read_bytes())["single_equation"] for name in (first, again))
    assert reopened == found

    ardl = found["after"]["ardl"]
    assert {"long_run_se", "speed_se", "bounds_f_p", "bounds_t_p"} <= set(ardl)
    cells = [cell for row in openpyxl.load_workbook(book)["Single equations"] for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    error = next(cell for cell in cells if cell.value == pytest.approx(ardl["speed_se"]))
    assert error.number_format == '"("0.000")"'
    with zipfile.ZipFile(word) as document:
        assert f">({ardl['speed_se']:.3f})<" in document.read("word/document.xml").decode()
