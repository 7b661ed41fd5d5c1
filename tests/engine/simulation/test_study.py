from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from openpyxl import load_workbook

from engine import InputError, Settings, analyse
from engine.cli import main
from engine.simulation import study as study_module
from engine.simulation.checkpoint import Checkpoint
from engine.simulation.designs import DESIGNS, draw_design
from engine.simulation.plan import PAPER_PLAN, Plan
from engine.simulation.scenarios import SCENARIOS, draw_sample
from engine.simulation.study import run_study
from engine.simulation.summary import rates_table, study_tables
from engine.simulation.trial import STUDIED, run_trials
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.engine import reference
from tests.samples import quick, table_of

PLAN = Plan(
    scenarios=("1", "3"), sizes=(200,), tunings=("automatic", "paper"), designs=("level-step",), samples=3, draws=19
)


@pytest.fixture(scope="module")
def study():
    return run_study(PLAN, Checkpoint(), Monitor(), workers=2)


def assert_same_trials(left, right):
    for cell in PLAN.cells:
        np.testing.assert_equal(left.trials[cell], right.trials[cell])


@pytest.mark.parametrize(
    ("name", "u", "alpha", "c"),
    [
        ("2", 0.0, [-0.12, 0.08], -0.8),
        ("2", 1.0, [-0.12 - 0.04 * 0.0919395, 0.08 + 0.02 * 0.0919395], -0.8 - 0.2 * 0.0919395),
        ("2pi", 1.0, [-0.136, 0.088], -0.88),
        ("3", 0.0, [-0.12, 0.08], -0.8),
        ("3", 1e-9, [-0.12, 0.08], -1.0),
        ("3", 0.301, [-0.24, 0.2], -1.8),
        ("kink", 0.75, [-0.12, 0.08], -1.05),
    ],
)
def test_scenarios_have_the_printed_coefficients(name, u, alpha, c):
    found_alpha, found_beta = SCENARIOS[name].coefficients(np.array([u]))
    assert_allclose(found_alpha[0, :, 0], alpha, atol=1e-7)
    assert_allclose(found_beta[0, :, 0], [1, c], atol=1e-7)


def test_a_long_sample_gives_back_its_parameters():
    x = draw_sample("garch", 20_000, 1)
    for rows, variance in ((range(2, 20_000), 1), (range(20_000, 40_000), 4)):
        s = reference.moments(*reference.regressors(x, rows, 2))
        pi = reference.best_pi(s, 1)
        assert_allclose(pi, np.outer([-0.12, 0.08], [1, -0.8]), atol=0.015)
        assert_allclose(reference.omega(s, pi), variance * np.array([[0.08, 0.05], [0.05, 0.08]]), rtol=0.1)


def test_a_trial_is_the_analysis_that_a_user_would_get(study):
    cell = PLAN.cells[1]
    table = table_of(draw_sample("3", 200, cell.seed, 2))
    results = analyse(table, quick(draws=19, seed=cell.seed_of(2)))
    trial = study.trials[cell][2]
    assert [trial[str(each.key)] for each in STUDIED] == [results.test(*each.key).p_value for each in STUDIED]
    assert trial["bandwidth"] == results.chosen.bandwidth


def test_a_design_is_answered_as_a_users_data_would_be(study):
    cell = PLAN.cells[-1]
    values, truth = draw_design(DESIGNS["level-step"], "level-step", cell.seed, 1)
    answer = analyse(table_of(values), Settings(date="2001-07-27", draws=19, seed=cell.seed_of(1))).answer
    trial, (_, low, high) = study.trials[cell][1], answer.regimes[1].gap.at(0)
    assert (truth.gap, answer.regimes[1].stretch.start) == (5, 150)
    assert (trial[answer.finding], trial["right kind"], trial["gap"]) == (
        1,
        answer.change.kind == "level",
        low <= 5 <= high,
    )
    assert study_tables(study)["Findings"].rows[0][:3] == [
        "Level up 5 at once",
        3,
        np.mean([each["changed"] for each in study.trials[cell]]),
    ]


@pytest.mark.parametrize(
    ("name", "c", "speed", "level"),
    [("level-step", 0, 0.25, 5), ("weights-step", -0.5, 0.25, None), ("speed", 0, 0.075, 0)],
)
def test_a_long_sample_of_a_design_gives_back_its_parameters(name, c, speed, level):
    x, truth = draw_design(replace(DESIGNS[name], rows=(20_000, 20_000)), name, 1, 0)
    beta = np.array([1, truth.weights[0]])
    for rows, shift, rate in ((range(2, 20_000), 0, 0.25), (range(20_000, 40_000), c, speed)):
        pi = reference.best_pi(reference.moments(*reference.regressors(x, rows, 2)), 1)
        assert_allclose(pi, np.outer(-rate * beta / (beta @ beta), beta + np.array([0, shift])), atol=0.02)
    if level is not None:
        assert (x[20_000:] @ beta).mean() == pytest.approx(level, abs=0.4)


def test_rates_stand_with_their_errors_beside_the_papers(study):
    row = next(row for row in rates_table(study).rows if row[0].startswith("Scenario 3") and "Test 2" in row[4])
    rate = np.mean([trial["published smoothness"] <= 0.05 for trial in study.trials[PLAN.cells[1]]])
    assert row[5:] == ["power", rate, pytest.approx(np.sqrt(rate * (1 - rate) / 3)), 0, 0.127]
    assert sum(PAPER_PLAN.samples * cell.draws for cell in PAPER_PLAN.cells) == 30_000_000


def test_a_cancelled_study_resumes_from_its_file_to_the_same_result(study, tmp_path, monkeypatch):
    monkeypatch.setattr(study_module, "_TASK_SECONDS", 0)
    path, monitor = tmp_path / "study.jsonl", Monitor()
    first = Checkpoint(path)
    add = first.add
    first.add = lambda *finished: (add(*finished), monitor.cancel())
    with pytest.raises(Cancelled):
        run_study(PLAN, first, monitor, workers=1)
    with path.open("a", encoding="utf-8") as stream:
        stream.write('\n[["1", 200, "automatic", 19, 1], [2], [[0.0')  # as a kill would leave it
    second = Checkpoint(path)
    assert 0 < sum(map(len, second.trials.values())) < 15
    assert_same_trials(run_study(PLAN, second, Monitor(), workers=1), study)
    assert sum(map(len, Checkpoint(path).trials.values())) == 15


def test_another_file_is_never_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "data.csv").write_text("date,a\n", encoding="utf-8")
    with pytest.raises(InputError, match="not a checkpoint"):
        Checkpoint(tmp_path / "data.csv")
    assert (tmp_path / "data.csv").read_text(encoding="utf-8") == "date,a\n"


def test_a_local_dask_cluster_gives_the_same_result(study):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(
        scheduler_port=0,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        **options,
    ) as cluster:
        assert_same_trials(run_study(PLAN, Checkpoint(), Monitor(), scheduler=cluster.scheduler_address), study)


def test_the_command_prints_and_exports(tmp_path, capsys):
    options = ["--scenarios", "3", "--sizes", "200", "--samples", "2", "--draws", "19", "--workers", "1"]
    assert main(["simulate", *options, "--report", tmp_path / "study.xlsx"]) == 0
    assert "C starts from −1.00" in capsys.readouterr().out
    rate = np.mean([trial["calibrated constancy"] <= 0.05 for trial in run_trials(PLAN.cells[1], [0, 1])])
    assert [cell.value for cell in load_workbook(tmp_path / "study.xlsx")["Rejection rates"][3]][2:5] == [200, 2, rate]
    assert main(["simulate", "--sizes", "300", "--bandwidths", "paper"]) == 2
