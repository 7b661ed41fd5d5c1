"""Files saved by each released format, against the numbers that the release itself printed for them."""

import json

import numpy as np
import pytest

from engine import analyse, write_report
from engine.cli import main
from engine.project import store
from engine.project.store import open_project, save_project
from engine.report.topics.paths.tables import paths_table
from engine.report.topics.paths.view import PathView
from tests.samples import FIXTURES

FORMAT_1 = ["format-1", *(f"format-1-{name}" for name in ("published", "sensitivity", "trend", "undated"))]


def assert_holds(found, released, tolerance, but=()):
    """Everything released is still there. More may be."""
    if isinstance(released, dict):
        for key in released.keys() - set(but):
            assert_holds(found[key], released[key], tolerance, but)
    elif isinstance(released, list):
        for pair in zip(found, released, strict=True):
            assert_holds(*pair, tolerance, but)
    else:
        assert found == (pytest.approx(released, rel=tolerance, abs=1e-12) if isinstance(released, float) else released)


def printed(tmp_path, project, *options, command="run"):
    assert main([command, project, *options, "--json", tmp_path / "out.json"]) == 0
    return json.loads((tmp_path / "out.json").read_text(encoding="ascii"))


@pytest.mark.parametrize("name", FORMAT_1)
def test_format_1_opens_with_its_numbers_and_verdict_and_keeps_them_when_saved_again(name, tmp_path, capsys):
    path, released = FIXTURES / f"{name}.cointshift", json.loads((FIXTURES / f"{name}.json").read_bytes())
    found = printed(tmp_path, path, "--save", tmp_path / "again.cointshift", "--report", tmp_path / "report.xlsx")
    assert_holds(found, released, 1e-12, but=["warnings"])
    assert found["answer"] is None
    assert "--recompute adds the answer" in capsys.readouterr().out
    assert printed(tmp_path, tmp_path / "again.cointshift") == found
    assert "stored by an earlier version" in paths_table(PathView(open_project(path).results)).note


@pytest.mark.parametrize("name", FORMAT_1)
def test_computing_a_format_1_project_again_gives_the_released_numbers_and_an_answer(name, tmp_path):
    released = json.loads((FIXTURES / f"{name}.json").read_bytes())
    options = ["--recompute", *["--sensitivity"] * ("sensitivity" in released)]
    found = printed(tmp_path, FIXTURES / f"{name}.cointshift", *options)
    assert_holds(found, released, 1e-6, but=["warnings", "verdict", "version", "half_life"])
    assert found["answer"]["finding"]


def test_a_format_1_project_without_results_opens_and_runs(tmp_path):
    project = open_project(FIXTURES / "format-1-empty.cointshift")
    assert (project.results, project.settings.date, project.table.values.shape) == (None, "2001-05-18", (200, 2))
    save_project(project, tmp_path / "again.cointshift")
    assert printed(tmp_path, tmp_path / "again.cointshift")["sample"]["post_rows"] == 100


@pytest.mark.parametrize("version", range(1, store.FORMAT_VERSION + 1))
def test_a_file_of_each_format_version_opens_whole(version, tmp_path):
    project = open_project(FIXTURES / f"format-{version}.cointshift")
    results = project.results
    assert (project.table.names, project.settings.date) == (("Öl", "b", "z"), "2001-10-05")
    assert project.choices.options[0].decimal == "comma"
    assert (len(results.sensitivity.variations), results.bands.pi.shape) == (7, (2, 12, 2, 2))
    fresh = analyse(project.table, project.settings)
    assert len(results.tests) >= 6
    for stored in results.tests:
        np.testing.assert_allclose(fresh.test(*stored.key).draws, stored.draws, rtol=1e-6)
    write_report(results, tmp_path / "report.xlsx")


@pytest.mark.parametrize("command", ["run", "scan", "compare"])
def test_format_3_keeps_its_effect_equations_search_and_comparison(command, tmp_path):
    path = FIXTURES / "format-3-every-part.cointshift"
    project, released = open_project(path), json.loads(path.with_suffix(".json").read_bytes())[command]
    assert project.results.effect
    assert project.results.single_equation
    assert project.scan.is_for(project.settings)
    assert project.comparison.is_for(project.settings, project.pairing)
    assert_holds(printed(tmp_path, path, "--report", tmp_path / "report.docx", command=command), released, 1e-9)
