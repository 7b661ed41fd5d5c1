import threading
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtWidgets import QApplication

from engine.analysis.results import Sensitivity, Variation
from engine.project.project import Project
from engine.project.store import open_project, save_project
from engine.report.render.workbook import book as workbook
from engine.support.watching import check_cancelled
from gui.importing.dialog import ImportDialog
from gui.state import computations, file_actions
from tests.gui.driving import PATIENCE, click, go_to, load, run, settle
from tests.samples import quick, quick_results, scenario_table


@pytest.fixture(scope="module")
def results():
    return quick_results(bands=False)


@pytest.fixture
def data(tmp_path):
    table, book = scenario_table(), openpyxl.Workbook()
    book.active.append(["date", *table.names])
    for date, row in zip(table.dates.tolist(), table.values.tolist(), strict=True):
        book.active.append([date, *row])
    book.save(tmp_path / "data.xlsx")
    return tmp_path / "data.xlsx"


@pytest.fixture
def analysed(qtbot, window, data, results):
    window.files.open([data])
    settle(qtbot, window)
    window.document.change(**vars(results.settings))
    window.document.set_results(results)
    settle(qtbot, window)
    return window


def endless(*_):
    while True:
        check_cancelled()
        threading.Event().wait(0.01)


def test_export_never_replaces_the_data(qtbot, analysed, user, data, tmp_path):
    before, user.files = data.read_bytes(), [data, data, data]
    click(analysed.bar.export)
    assert "holds your data" in user.asked[-1]
    assert analysed.files.choose_target("Export the study", "Study", {".xlsx": "Workbook"}) is None
    analysed.document.open(analysed.document.project, "As from a project file, which knows no folders")
    click(analysed.bar.export)
    settle(qtbot, analysed)
    assert "not written by CointShift" in user.asked[-1]
    assert data.read_bytes() == before


def test_export_chooses_its_writer_by_suffix(qtbot, analysed, user, tmp_path, monkeypatch):
    monkeypatch.setitem(file_actions.EXPORTS, ".txt", ("Text", lambda results, path, _: path.write_text("words")))
    user.files = [tmp_path / "report.TXT"]
    click(analysed.bar.export)
    settle(qtbot, analysed)
    assert analysed.files.exported.read_text() == "words"


def test_cancel_while_the_workbook_is_saved_keeps_the_earlier_one(qtbot, analysed, tmp_path, monkeypatch):
    saving, cancelled, save = threading.Event(), threading.Event(), workbook.save
    monkeypatch.setattr(workbook, "save", lambda *given: (saving.set(), cancelled.wait(60), save(*given)))
    (target := tmp_path / "report.xlsx").write_bytes(b"earlier")
    analysed.files.export_to(target)
    qtbot.waitUntil(saving.is_set, timeout=PATIENCE)
    click(analysed.bar.cancel)
    cancelled.set()
    assert analysed.close()
    assert (target.read_bytes(), sorted(path.name for path in tmp_path.iterdir())) == (
        b"earlier",
        ["data.xlsx", "report.xlsx"],
    )


def test_the_import_preview_discards_results_only_for_new_numbers_and_after_asking(
    qtbot, analysed, user, data, results, tmp_path, monkeypatch
):
    def accept(dialog):
        qtbot.waitUntil(dialog.import_button.isEnabled, timeout=PATIENCE)
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(ImportDialog, "exec", accept)
    document = analysed.document
    assert analysed.files.save_to(tmp_path / "work.cointshift")
    analysed.menus.review.trigger()
    assert (document.current_results, document.can_undo, document.modified, user.asked) == (results, True, False, [])
    book = openpyxl.load_workbook(data)
    book.active["B5"] = 0.5
    book.save(data)
    analysed.menus.review.trigger()
    assert ("results no longer hold" in user.asked[0], document.current_results) == (True, results)
    user.answers = ["Use the new data"]
    analysed.menus.review.trigger()
    assert (document.results, document.project.table.values[3, 0]) == (None, 0.5)


def test_running_again_keeps_the_sensitivity_check(qtbot, window, results):
    check = Sensitivity((Variation(results.chosen, {test.key: test.p_value for test in results.tests}),), None)
    earlier = replace(results, sensitivity=check)
    window.document.open(Project(scenario_table(), results.settings, results=earlier), "Trial")
    again = run(qtbot, window)
    assert (again is not earlier, again.sensitivity) == (True, check)


@pytest.mark.parametrize("answer", ["Cancel", "Save"])
def test_edits_made_during_a_slow_open_are_asked_about(qtbot, window, user, tmp_path, monkeypatch, answer):
    save_project(Project(scenario_table(), quick(seed=2)), path := tmp_path / "work.cointshift")
    window.files.open([path])
    settle(qtbot, window)
    edited = threading.Event()
    monkeypatch.setattr(file_actions, "open_project", lambda path: (open_project(path), edited.wait(60))[0])
    window.files.open([path])
    window.document.change(seed=3)
    user.answers = [answer]
    edited.set()
    settle(qtbot, window)
    assert (len(user.asked), window.document.settings.seed, window.document.modified) == (1, 3, answer == "Cancel")


def test_closing_or_opening_in_mid_run_asks(qtbot, window, user, data, monkeypatch):
    monkeypatch.setattr(computations, "run_analysis", endless)
    load(qtbot, window)
    click(window.bar.run)
    window.files.open([data])
    assert not window.close()
    window.document.change(seed=2)
    user.answers = ["Cancel"]
    assert not window.close()
    assert ["still running" in question for question in user.asked] == [True] * 3
    assert (window.computations.running, window.isVisible(), window.files.busy) == (True, True, False)
    window.document.undo()
    user.answers = ["Stop them"]
    window.files.open([data])
    settle(qtbot, window)
    assert (window.document.title, len(user.asked)) == ("data", 4)


def test_a_second_window_does_not_save_over_the_first_unasked(qtbot, new_window, user, tmp_path):
    save_project(Project(scenario_table(), quick()), path := tmp_path / "work.cointshift")
    first, second = new_window(), new_window()
    for seed, window in enumerate((first, second), 2):
        window.files.open([path])
        settle(qtbot, window)
        window.document.change(seed=seed)
    assert (first.files.save(), first.files.save(), user.asked) == (True, True, [])
    assert not second.files.save()
    user.answers, user.files = ["Save as…"], [tmp_path / "mine.cointshift"]
    assert second.files.save()
    assert [open_project(each).settings.seed for each in (path, tmp_path / "mine.cointshift")] == [2, 3]


def test_a_large_model_has_no_preview_and_tells_its_time_before_any_work(qtbot, window, user, monkeypatch):
    monkeypatch.setattr(computations, "LONG_PREVIEW_SECONDS", 0)
    monkeypatch.delattr(computations, "prepare")
    monkeypatch.setattr(computations, "examine_baseline", endless)
    monkeypatch.setattr(computations, "run_analysis", endless)
    load(qtbot, window, draws=100_000, lags=12)
    assert "too large for a preview" in window.bar.message
    go_to(window, "baseline")
    user.answers = ["Run"]
    click(window.bar.run)
    assert "This will take about" in user.asked[0]
    assert window.bar.message.startswith("Estimating, about")
    go_to(window, "baseline")
    assert not window.computations.examining, "the two would need the memory twice"
    click(window.bar.cancel)
    QApplication.processEvents()
    assert window.computations.examining


def test_run_before_the_first_preview_tells_its_time(window, user):
    window.document.open(Project(scenario_table(), quick(draws=100_000, lags=12)), "Trial")
    window.run()
    assert (window.computations.preview, window.computations.running) == (None, False)
    assert "This will take about" in user.asked[0]
