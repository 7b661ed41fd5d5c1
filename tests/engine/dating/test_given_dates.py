"""Further dates, estimated dates, and the word on a better date, from the functions to the command line."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from engine import InputError, Settings, analyse, read
from engine.analysis.scanning import scan
from engine.cli import main
from engine.dating.better_date import better_date
from engine.inference.problem import Problem
from engine.model.system import build_system
from engine.project.store import open_project, save_project
from engine.report.contents import cautions
from engine.report.headline import details, headline
from engine.report.topics.answer.tables import estimates_table
from engine.report.topics.dating.changes import changes_table
from engine.simulation.designs import DESIGNS, draw_design
from engine.support.monitor import Monitor
from tests.samples import table_of, write_csv
from tests.shifts import shifted

ONE, TWO = table_of(shifted({180: 5})), table_of(shifted({100: 6, 200: -6}), names=("=a", "b"))


def at(*first_rows, **changes):
    date, *later = (str(ONE.dates[row - 1]) for row in first_rows)
    return Settings(date=date, later_dates=later, draws=39, bands=False, method="calibrated", **changes)


def test_each_regime_has_its_column_and_each_change_its_test():
    results = analyse(TWO, at(100, 250, 200))
    assert [dated.test.rejects for dated in results.dating.changes] == [True, True, False]
    assert [row[1:3] for row in changes_table(results.sample, results.dating).rows] == [[100, 100], [100, 50], [50, 50]]
    assert len(estimates_table(results).columns) == 1 + 3 * 4
    assert [each.gap.estimate[0] for each in results.answer.regimes] == pytest.approx([0, 6, 0, 0], abs=1)
    alone = analyse(TWO, at(100, end=str(TWO.dates[199]), lags=results.chosen.lags))
    assert results.answer.regimes[1].relation.beta.estimate == pytest.approx(
        alone.answer.regimes[1].relation.beta.estimate
    )
    overall = alone.test("calibrated", "overall").statistic
    assert results.dating.changes[0].test.statistic == pytest.approx(overall, abs=0.01)  # the two are scaled apart


def test_a_regime_too_short_for_a_model_is_said_to_be():
    results = analyse(TWO, at(100, 104, 200))
    assert [bool(dated.test.no_verdict) for dated in results.dating.changes] == [True, True, False]
    assert results.answer.regimes[1].relation is None
    assert "cannot be tested" in " ".join(details(results))


@pytest.mark.parametrize(
    ("later", "message"),
    [
        (["2001-02-01"], "must lie after the intervention"),
        (["2030-01-01"], "before the end of the sample"),
        (["soon"], "Among the later dates"),
        (["2001-10-05", "2001-10-06"], "No observation lies between"),
    ],
)
def test_a_wrong_later_date_is_refused_with_a_remedy(later, message):
    settings = replace(at(100), later_dates=later)
    with pytest.raises(InputError, match=message) as refusal:
        analyse(TWO, settings)
    assert settings.remedied(refusal.value.remedy) == at(100)


def test_a_found_date_gets_the_scans_p_value_and_another_does_not():
    found = scan(ONE, at(100), Monitor())
    results = analyse(ONE, at(100).remedied(found.remedy(*found.breaks)))
    deciding = results.test(*results.answer.deciding)
    assert (deciding.statistic, deciding.p_value) == (found.test.statistic, found.test.p_value)
    assert results.answer.finding == "changed"
    assert "a date estimated from these data" in headline(results)
    elsewhere = analyse(ONE, at(60, date_estimated=True))
    assert elsewhere.answer.finding == "no evidence"


def test_a_jump_is_named_as_the_scan_names_it(shared_data):
    settings = Settings(date="2015-01-14", date_estimated=True, log=True, draws=99, bands=False, method="calibrated")
    answer = analyse(read(shared_data / "studies" / "chf_floor.csv"), settings).answer
    assert (answer.finding, answer.change.kind, answer.change.pace) == ("changed", "level", "abrupt")


def test_a_wrong_date_is_told_the_right_one_and_the_right_one_nothing():
    (notice,) = (each for each in cautions(analyse(ONE, at(130))) if each.kind == "another date")
    mended = at(130).remedied(notice.remedy)
    assert mended.date_estimated
    assert abs(np.busday_count(mended.date, at(180).date)) <= 3
    assert analyse(ONE, at(180)).dating.better_date is None
    assert analyse(TWO, at(100, 200)).dating.better_date is None


def test_only_a_plain_shift_overrules_a_date_just_before_it():
    slow = draw_design(DESIGNS["level-step"], "scan-level-step", 1, 16)[0]  # its second row looks like a shift
    sudden = shifted({})
    sudden[152:, 0] += 15
    problems = (Problem(build_system(values, 150, 2, "constant"), (0,)) for values in (slow, sudden))
    assert [better_date(problem, [150]) for problem in problems] == [None, 151]


def test_the_scan_command_writes_its_files_and_its_advice_runs(tmp_path, capsys):
    data = write_csv(TWO, tmp_path / "two.csv")
    files = {flag: tmp_path / name for flag, name in (("--json", "s.json"), ("--report", "s.xlsx"))}
    saved = tmp_path / "s.cointshift"
    assert main(["scan", data, "--draws", "39", "--save", saved, *(w for each in files.items() for w in each)]) == 0
    printed, entry = capsys.readouterr().out, json.loads(files["--json"].read_text())["scan"]
    assert "changed twice" in printed
    assert entry["p_value"] == 1 / 40
    assert [each["kind"] for each in entry["breaks"]] == ["level", "level"]
    assert all(each["earliest"] <= each["date"] <= each["latest"] for each in entry["breaks"])
    sheet = openpyxl.load_workbook(files["--report"])["Scan"]
    assert sheet["A2"].value.startswith("=a and b")
    assert sheet["A2"].data_type == "s"
    assert main(["scan", saved]) == 0
    assert capsys.readouterr().out == printed

    advice = printed.rpartition("dates: ")[2].strip("]\n").split()
    assert main(["run", saved, *advice, "--no-bands", "--classical", "--json", files["--json"], "--save", saved]) == 0
    document, project = json.loads(files["--json"].read_text()), open_project(saved)
    assert document["answer"]["p_value"] == entry["p_value"]
    assert [each["date"] for each in document["dates"]["changes"]] == [each["date"] for each in entry["breaks"]]
    assert document["classical"]["chow"]["p_value"] == project.results.classical.chow.p_values[0]
    assert len(project.scan.breaks) == len(project.results.dating.changes) == 2

    save_project(replace(project, scan=replace(project.scan, breaks=(), best_row=10**6)), saved)
    with pytest.raises(InputError, match="damaged"):
        open_project(saved)
