"""What a user is told and handed about the paths and the responses."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from openpyxl import load_workbook

from engine import Settings, analyse, read, write_report
from engine.analysis.run import prepare
from engine.project.project import Project
from engine.project.store import open_project, save_project
from engine.report.contents import as_dict, cautions, methods_paragraphs, references, report_of
from engine.report.elements.blocks import Figure
from engine.report.render.as_json import write_json
from engine.report.render.document.outline import outline
from engine.report.topics.answer.tables import estimates_table
from engine.report.topics.paths.figures import PathFigures
from engine.report.topics.paths.sentences import departures, path_summary
from engine.report.topics.paths.view import PathView
from engine.report.topics.responses import ResponseViews
from engine.simulation.cell import Cell
from engine.simulation.suites import SUITES
from engine.support.monitor import Monitor
from engine.support.notices import Severity
from tests.samples import FIXTURES, design_table


def analysed(design, **changes):
    table, settings = design_table(design)
    return analyse(table, replace(settings, **{"draws": 39, **changes}))


def document_of(results, tmp_path):
    write_json(as_dict(results), tmp_path / "out.json")
    return json.loads((tmp_path / "out.json").read_text())


def path_notices(results):
    return [each for each in cautions(results) if each.kind in ("weak adjustment", "path pivots", "paths disagree")]


@pytest.fixture(scope="module")
def slow():
    return analysed("none-slow", rank=1)


@pytest.fixture(scope="module")
def shifted():
    return analysed("level-step")


def test_a_shifted_level_leaves_the_baseline_and_beta_does_not(shifted):
    found = departures(PathView(shifted))
    assert (found["level"].mean() > 0.5, found["beta"].any()) == (True, False)
    assert "leaves the baseline's interval: the level does so" in path_summary(shifted)


def test_the_preview_says_that_the_data_prefer_no_variation():
    results = prepare(*design_table("none"), Monitor())[0]
    assert "prefer no variation in" in path_summary(results)
    assert "show movement" not in path_summary(results)


@pytest.mark.parametrize("paper", [False, True])
def test_each_path_has_one_band_beside_the_baselines_interval(shifted, paper):
    panel = PathFigures(shifted, paper).beta().panels[0]
    band, baseline = panel.ribbons
    assert baseline.x[-1] == panel.markers[0].x < band.x[0]
    ends = (shifted.bands if paper else shifted.recommended.pointwise).beta[..., 1, 0]
    assert_allclose([-band.high, -band.low], ends)
    # The table of estimates has a row of the same name, with the same numbers for the baseline.
    (row,) = (row for row in estimates_table(shifted).rows if row[0] == panel.title)
    assert_allclose([panel.lines[1].y[0], baseline.low[0], baseline.high[0]], row[1:4])
    assert (panel.lines[0].y > 0).all()


def test_where_beta_cannot_be_traced_the_level_and_the_speed_are_and_one_note_says_so(slow):
    assert slow.recommended.paths.doubtful.all()
    (notice,) = path_notices(slow)
    assert notice.severity is Severity.NOTE
    assert notice.text.count(".") == 1
    assert "with the baseline's weights" in notice.text
    figures = [part for part in outline(report_of(slow, full=False)) if isinstance(part, Figure)]
    assert not any(panel.edges for figure in figures for panel in figure.panels)
    estimates = [panel.lines[0].y for figure in figures for panel in figure.panels]
    held = slow.recommended.held
    for wanted in (held.level[:, 0], held.paths.alpha[:, 0, 0], slow.paths.pi[:, 0, 0]):
        assert any(np.array_equal(each, wanted) for each in estimates)


def test_json_keeps_the_free_path_and_adds_the_one_with_given_weights(slow, shifted, tmp_path):
    document = document_of(slow, tmp_path)
    given, free = document["given_weights_path"], document["recommended_path"]
    assert given.keys() == free.keys()
    assert_allclose(given["beta"], np.broadcast_to(document["baseline"]["beta"], np.shape(given["beta"])))
    assert_allclose(free["beta"], slow.recommended.paths.beta)
    assert all(free["weak"])
    assert as_dict(shifted)["given_weights_path"] is None


def test_the_held_path_is_saved_with_the_project(slow, tmp_path):
    save_project(Project(design_table("none-slow")[0], slow.settings, results=slow), tmp_path / "out.cointshift")
    opened = open_project(tmp_path / "out.cointshift").results
    assert as_dict(opened)["given_weights_path"] == as_dict(slow)["given_weights_path"]


def test_json_has_the_recommended_path_in_the_form_of_the_papers_and_the_responses(shifted, tmp_path):
    document = document_of(shifted, tmp_path)
    own = document["recommended_path"]
    assert all(np.shape(own[key]) == np.shape(value) for key, value in document["path"].items())
    assert_allclose(own["pi"], np.array(own["alpha"]) @ np.swapaxes(own["beta"], 1, 2))
    assert own["leaves_baseline"]["level"] is True
    for side in ("before", "after"):
        assert_allclose(document["responses"][side][0], np.eye(2))
        assert np.shape(document["responses"][side]) == (shifted.responses.horizon + 1, 2, 2)


def test_few_later_rows_leave_the_baselines_responses_and_null_for_the_rest(tmp_path):
    results = analysed("none-8")
    document = document_of(results, tmp_path)
    assert document["recommended_path"]["beta"] is document["responses"]["after"] is None
    assert [panel.title for panel in ResponseViews(results).figure().panels][:2] == ["The gap, before", "a, before"]


def test_the_workbook_holds_both_paths_and_the_responses(shifted, tmp_path):
    write_report(shifted, tmp_path / "out.xlsx", full=True)
    book = load_workbook(tmp_path / "out.xlsx")
    for sheet, paths in (("Paths", shifted.recommended.paths), ("Paper's paths", shifted.paths)):
        header, *rows = book[sheet].iter_rows(max_row=51, values_only=True)
        assert_allclose([row[header.index("Coefficient on b")] for row in rows], -paths.beta[:, 1, 0])
    header, first = book["Responses"].iter_rows(max_row=2, values_only=True)
    model = shifted.responses.before.model
    assert first[header.index("The gap")] == pytest.approx(np.sqrt(model.beta.T @ model.omega @ model.beta).item())
    assert sum(next(book["Variance"].iter_rows(min_row=2, values_only=True))[3:]) == pytest.approx(1)
    assert "penalised smooth functions" in " ".join(methods_paragraphs(shifted))
    assert any(each.startswith("Wahba") for each in references(shifted))


def test_an_older_project_shows_the_papers_path_with_its_half_life_labelled():
    results = open_project(FIXTURES / "format-1.cointshift").results
    figures = PathFigures(results)
    assert "Liao and Wang" in figures.beta().title
    assert "earlier version" in figures.half_life().caption


@pytest.mark.parametrize(
    ("name", "options", "wild"),
    [("eugas_brent", {"date": "2021-06"}, 5), ("dkk_peg", {"date": "2015-01-14", "relation": "1,-1"}, 2)],
)
def test_no_wild_path_goes_without_a_word(shared_data, name, options, wild):
    results = prepare(read(shared_data / "studies" / f"{name}.csv"), Settings(log=True, **options), Monitor())[0]
    extreme = np.abs(results.paths.beta[:, 1, 0]) > wild
    assert extreme.any()
    assert PathView(results, paper=True).doubtful[extreme].all()
    assert len(path_notices(results)) == 1
    assert np.abs(results.recommended.paths.beta).max() < wild


def test_the_suite_measures_both_estimators():
    suite, cell = SUITES["paths"], Cell("path-drift-far", 0, "automatic", 99, 1)
    table = suite.tables({cell: [suite.trial(cell, index, Monitor()) for index in range(3)]})["Paths"]
    _, samples, error, papers_error, *_ = table.rows[0]
    assert samples == 3
    assert error < papers_error / 3
