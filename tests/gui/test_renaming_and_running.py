"""Work that must outlast a new name, a changed date or a closing window."""

import json
import threading
from dataclasses import replace

import pytest

from engine.analysis.run import run_analysis
from engine.analysis.scanning import scan
from engine.project.store import open_project
from engine.report.contents import as_dict
from engine.support.monitor import Monitor, Progress
from engine.support.watching import check_cancelled
from gui.importing.dialog import ImportDialog
from gui.state import computations
from tests.gui.driving import PATIENCE, click, go_to, load, run, settle
from tests.samples import quick, quick_results, scenario_table


def endless(*_):
    while True:
        check_cancelled()
        threading.Event().wait(0.01)


@pytest.fixture
def data(qtbot, window, tmp_path):
    table, path = scenario_table(), tmp_path / "data.csv"
    rows = (f"{day},{50 + one},{50 + two},2" for day, (one, two, *_) in zip(table.dates, table.values, strict=True))
    path.write_text("\n".join(["date,OLD1,OLD2,OLD3", *rows]), encoding="utf-8")
    window.files.open([path])
    settle(qtbot, window)
    made = {"derive": ("real=OLD2/OLD3",), "series": ("OLD1", "real"), "log": ("OLD1",), "relation": "1,-0.04"}
    window.document.change(**vars(quick(bands=False, affected="OLD1", **made)))
    return path


@pytest.fixture
def rename(qtbot, window, monkeypatch):
    def in_the_preview(*names):
        def accept(dialog):
            qtbot.waitUntil(dialog.import_button.isEnabled, timeout=PATIENCE)
            model = dialog.result_pane.series
            for row, name in enumerate(names):
                assert model.setData(model.index(row, 0), name)
            dialog.accept()
            return dialog.result()

        monkeypatch.setattr(ImportDialog, "exec", accept)
        window.menus.review.trigger()

    return in_the_preview


def test_renaming_keeps_settings_results_search_and_undo(qtbot, window, user, data, rename, tmp_path):
    document = window.document
    document.change(seed=7)
    run(qtbot, window)
    document.set_scan(scan(document.project.table, document.settings, Monitor()))
    rename("Brent", "real", "a/b")
    settle(qtbot, window)
    assert user.asked == [] and document.settings.series == ("Brent", "real (derived)")
    assert document.project.scan.is_for(document.settings) and document.project.scan.sample.names[0] == "Brent"
    told = as_dict(document.current_results)
    assert told == as_dict(run_analysis(document.project.table, document.settings, Monitor()))
    assert "OLD" not in json.dumps(told)
    assert "OLD" not in window.page("report").methods.text()
    assert window.files.save_to(tmp_path / "work.cointshift")
    assert as_dict(open_project(tmp_path / "work.cointshift").results) == told
    document.undo()
    assert (document.settings.seed, document.settings.log) == (quick().seed, ("Brent",))


def test_a_run_under_way_arrives_with_the_new_names(qtbot, window, data, rename, monkeypatch):
    monkeypatch.setattr(computations, "run_analysis", endless)
    click(window.bar.run)
    monkeypatch.setattr(
        computations, "run_analysis", lambda *given: endless() if "OLD1" in given[0].names else run_analysis(*given)
    )
    rename("Brent")
    settle(qtbot, window)
    assert window.document.current_results.sample.names == ("Brent", "real")


def test_settings_follow_a_new_name_into_new_numbers(qtbot, window, data, rename):
    before = window.document.settings
    data.write_text(data.read_text(encoding="utf-8").rpartition("\n")[0], encoding="utf-8")
    rename("Brent", "WTI")
    changed = {"series": ("Brent", "real"), "log": ("Brent",), "affected": "Brent", "derive": ("real=WTI/OLD3",)}
    assert window.document.settings == replace(before, **changed)


def test_an_answer_for_the_old_date_is_marked_while_its_run_goes_on(qtbot, window, monkeypatch):
    load(qtbot, window, scenario_table(), bands=False)
    early = replace(quick_results(bands=False), settings=window.document.settings)
    monkeypatch.setattr(
        computations, "run_analysis", lambda *given: (given[2].report(Progress("", partial=early)), endless())
    )
    click(window.bar.run)
    page = window.page("report")
    qtbot.waitUntil(page.content.isVisible, timeout=PATIENCE)
    assert page.content.isEnabled() and not page.stale.isVisible()
    window.document.change(date=str(early.sample.dates[early.sample.split + 5]))
    assert window.computations.running and page.stale.isVisible() and not page.content.isEnabled()
    window.document.undo()
    assert page.content.isEnabled() and not page.stale.isVisible()


def test_closing_during_a_search_asks_first(qtbot, window, user):
    load(qtbot, window)
    jobs = go_to(window, "data").finder.jobs
    jobs.start(endless, print, print)
    assert not window.close() and jobs.busy and "search for a date is still running" in user.asked[-1]
    user.answers = ["Stop it"]
    assert window.close()
