import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from engine.cli import announcing, main, running
from tests.samples import scenario_table, write_csv

ROOT = Path(__file__).resolve().parents[3]
OPTIONS = ["--date", "2001-10-05", "--lags", "2", "--rank", "1", "--draws", "39"]


@pytest.fixture
def data(tmp_path):
    return write_csv(scenario_table("3"), tmp_path / "données.csv")


def run(tmp_path, *arguments):
    assert main(["run", *arguments, "--json", tmp_path / "out.json"]) == 0
    return json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))


def test_the_json_has_the_promised_keys_and_shapes(data, tmp_path, capsys):
    found = run(tmp_path, data, *OPTIONS, "--grid", "20", "--deterministic", "restricted-constant")
    assert found["verdict"] in capsys.readouterr().out
    assert [np.shape(found["baseline"][name]) for name in ("alpha", "beta", "trace", "trace_p")] == [
        (2, 1),
        (2, 1),
        (2,),
        (2,),
    ]
    assert np.shape(found["path"]["pi"]) == (20, 2, 2)
    for name in ("alpha", "beta", "alpha_low", "alpha_high", "beta_low", "beta_high"):
        assert np.shape(found["path"][name]) == (20, 2, 1)
    assert found["path"]["date"][0] == "2001-10-12"
    assert set(found["tests"]["calibrated"]) == {
        "overall",
        "departure",
        "constancy",
        "smoothness",
        "level",
        "equilibrium",
    }
    for tests in found["tests"].values():
        assert all({"statistic", "critical_value", "p_value", "failed_draws"} <= set(test) for test in tests.values())
        assert "2001-10-05" < tests["smoothness"]["break_date"] < "2002-07-12"
    assert all(isinstance(warning, str) for warning in found["warnings"])


def test_method_and_no_bands_leave_things_out_without_changing_the_rest(data, tmp_path):
    whole, part = run(tmp_path, data, *OPTIONS), run(tmp_path, data, *OPTIONS, "--method", "published", "--no-bands")
    assert part["tests"] == {"published": whole["tests"]["published"]}
    assert "alpha_low" not in part["path"]


def test_a_project_runs_without_its_source_and_without_recomputing(data, tmp_path, monkeypatch):
    project = tmp_path / "work.cointshift"
    first = run(tmp_path, data, *OPTIONS, "--save", project)
    data.unlink()
    assert run(tmp_path, project, "--recompute") == first
    assert run(tmp_path, project, "--seed", "2")["tests"] != first["tests"]
    monkeypatch.delattr(running, "run_analysis")
    assert run(tmp_path, project, "--report", tmp_path / "report.xlsx") == first
    assert (tmp_path / "report.xlsx").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "--date"),
        ([*OPTIONS, "--lags", "two"], "--lags"),
        ([*OPTIONS, "--band", "0.1"], "--band"),
        ([*OPTIONS, "--log"], "Logs cannot be taken"),
        ([*OPTIONS, "--report", "report.csv"], "End it in .xlsx"),
        ([*OPTIONS, "--json", "nowhere/out.json"], "folder does not exist"),
        ([*OPTIONS, "--json", "données.csv"], "would overwrite"),
        (["other.cointshift"], "Give it alone"),
    ],
)
def test_a_refusal_is_one_line_with_status_2(data, capsys, monkeypatch, arguments, message):
    monkeypatch.chdir(data.parent)
    assert main(["run", data, *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_an_unexpected_error_goes_to_the_log_and_not_to_the_user(data, capsys, monkeypatch, private_user_folder):
    monkeypatch.setattr(running, "run_analysis", lambda *_: 1 / 0)
    assert main(["run", data, *OPTIONS]) == 1
    assert "Traceback" not in capsys.readouterr().err
    assert "ZeroDivisionError" in (private_user_folder / "errors.log").read_text(encoding="utf-8")


def test_a_long_job_says_so_first(data, capsys, monkeypatch):
    monkeypatch.setattr(announcing, "LONG_JOB_SECONDS", 0.01)
    assert main(["run", data, *OPTIONS]) == 0
    assert capsys.readouterr().err.count("This will take about") == 1


def test_the_program_prints_greek_under_a_legacy_code_page_and_loads_no_qt(data):
    command = [sys.executable, "-X", "importtime", ROOT / "main.py", "run", data, *OPTIONS]
    done = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, check=True)
    assert "β" in done.stdout.decode("utf-8")
    assert b"PySide6" not in done.stderr


def test_two_outputs_may_not_be_one_file(tmp_path, capsys):
    both = tmp_path / "x.cointshift"
    assert main(["run", tmp_path / "data.csv", *OPTIONS, "--save", both, "--json", both]) == 2
    assert ("would both write" in capsys.readouterr().err, both.exists()) == (True, False)
