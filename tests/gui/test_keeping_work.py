import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

import main
from engine.data.table import Frequency
from engine.project.store import open_project
from gui.charts.ticks import axis_ticks
from gui.shell.help import PAGES
from gui.state import computations
from tests.gui.driving import PATIENCE, click, go_to, load, run, settle, type_into

ROOT = Path(main.__file__).parent


def test_a_saved_project_reopens_from_the_recent_list_without_computing(qtbot, new_window, user, tmp_path, monkeypatch):
    first = new_window()
    load(qtbot, first)
    results = run(qtbot, first)
    assert first.isWindowModified()
    first.set_theme("dark")
    first.resize(780, 560)
    user.answers, user.files = ["Save"], [tmp_path / "étude"]
    assert first.close()

    for name in ("run_analysis", "prepare", "examine_baseline"):
        monkeypatch.delattr(computations, name)
    second = new_window()
    assert second.preferences.theme == "dark"
    assert second.restoreGeometry(second.preferences.geometry)
    assert second.height() == 560
    second.files.open(second.preferences.recent[:1])
    settle(qtbot, second)
    assert second.page("report").isVisible()
    assert [test.p_value for test in second.document.current_results.tests] == [test.p_value for test in results.tests]
    assert go_to(second, "baseline").equation.text()
    assert (second.document.title, second.isWindowModified(), second.bar.export.isEnabled()) == ("étude", False, True)


def test_nothing_is_lost_by_cancel_a_failed_save_or_an_unreadable_file(qtbot, window, user, tmp_path):
    load(qtbot, window)
    window.document.change(seed=5)
    user.answers = ["Cancel"]
    assert not window.close()
    user.answers, user.files = ["Save"], [tmp_path / "missing" / "work.cointshift"]
    assert not window.close()
    assert "folder does not exist" in user.asked[-1]
    for name in ("junk.cointshift", "junk.xlsx"):
        (tmp_path / name).write_bytes(b"PK\x03\x04 not really")
        window.files.open([tmp_path / name])
        settle(qtbot, window)
        assert name in user.asked[-1]
    assert window.document.settings.seed == 5


def test_quitting_asks_while_a_workbook_is_being_written(qtbot, window, user, tmp_path):
    load(qtbot, window)
    run(qtbot, window)
    window.files.export_to(tmp_path / "report.xlsx")
    assert not window.close()
    assert "still being written" in user.asked[0]
    settle(qtbot, window)
    assert (tmp_path / "report.xlsx").is_file()


def test_work_is_recovered_after_a_crash(qtbot, new_window):
    script = """
import os, time
from engine.project.project import Project
from gui.shell.application import Application, MainWindow
from engine.support.user_folder import user_folder
from tests.samples import quick, scenario_table
application, window = Application(), MainWindow()
window.document.open(Project(scenario_table(), quick()), "Oil: a/b")
window.document.change(seed=77)
deadline = time.monotonic() + 100
while not list(user_folder().glob("recovery/*/*.cointshift")) and time.monotonic() < deadline:
    application.processEvents()
    time.sleep(0.05)
os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 9
    window = new_window()
    assert "did not close normally" in window.page("start").recovery.message.text()
    click(window.page("start").recover)
    settle(qtbot, window)
    assert (window.document.settings.seed, window.document.modified) == (77, True)
    assert not new_window().files.recovery.abandoned(), "a running window's copy is not on offer"


def test_an_unexpected_error_keeps_the_work_and_writes_a_log(qtbot, window, user, monkeypatch, private_user_folder):
    load(qtbot, window)
    window.document.change(seed=5)
    monkeypatch.setattr(computations, "run_analysis", lambda *_: 1 / 0)
    click(window.bar.run)
    settle(qtbot, window)
    log = private_user_folder / "errors.log"
    assert str(log) in user.asked[0]
    assert "Zero" not in user.asked[0]
    assert "ZeroDivisionError" in log.read_text(encoding="utf-8")
    log.unlink()
    qtbot.waitUntil(lambda: any(private_user_folder.glob("recovery/*/*.cointshift")), timeout=PATIENCE)
    assert open_project(next(private_user_folder.glob("recovery/*/*.cointshift"))).settings.seed == 5
    assert window.bar.run.isEnabled()


def test_tables_are_copied_and_charts_are_saved_on_white(qtbot, window, user, tmp_path):
    window.set_theme("dark")
    load(qtbot, window)
    page = go_to(window, "paths")
    run(qtbot, window)
    page.tests.copy_actions[0].trigger()
    assert "<table" in QApplication.clipboard().mimeData().html()
    assert QApplication.clipboard().text().startswith("Test\tNull hypothesis")
    page.tests.copy_actions[1].trigger()
    assert r"\toprule" in QApplication.clipboard().text()

    page.show_tab("Adjustment (α)")
    user.files = [tmp_path / f"alpha{suffix}" for suffix in (".png", ".svg", ".pdf")]
    for _ in range(3):
        click(page.alpha.save)
    image = QImage(str(tmp_path / "alpha.png"))
    assert (image.width(), round(image.dotsPerMeterX() * 0.0254), image.pixelColor(2, 2).name()) == (
        3900,
        600,
        "#ffffff",
    )
    bootstrap = (tmp_path / "alpha.svg").read_text(encoding="utf-8")
    assert "<polyline" in bootstrap
    assert ">α: " in bootstrap
    assert (tmp_path / "alpha.pdf").read_bytes().startswith(b"%PDF")


def test_time_axes_work_in_any_century():
    assert axis_ticks(-62_100, -47_000, 5, Frequency.ANNUAL)[:2] == [(-62_091, "1800"), (-58_439, "1810")]
    assert [text for _, text in axis_ticks(0, 365, 8, Frequency.QUARTERLY)][:2] == ["1970 Q1", "1970 Q2"]
    assert axis_ticks(19_047, 19_049, 5, Frequency.DAILY)[0] == (19_047, "2022-02-24")
    assert [text for _, text in axis_ticks(-0.11, 0.11, 3)] == ["−0.1", "0", "0.1"]


def test_the_help_shows_each_page_and_follows_only_its_own_links(window):
    window.show_help()
    for row in range(len(PAGES)):
        window.help.contents.setCurrentRow(row)
        assert len(window.help.text.toPlainText()) > 500
    window.help.text.anchorClicked.emit(QUrl("glossary.md"))
    window.help.text.anchorClicked.emit(QUrl("../README.md"))
    assert window.help.text.toPlainText().startswith("Glossary")


def test_the_simulation_page_cancels_resumes_and_exports(qtbot, window, user, tmp_path):
    window.show_page("simulation")
    page = window.page("simulation")
    for box in (page.scenarios["1"], page.scenarios["2"], page.sizes[500]):
        click(box)
    type_into(page.samples, "5000")
    click(page.start)
    qtbot.waitUntil(lambda: page.study is not None, timeout=PATIENCE)
    click(page.stop)
    finished = page.tables[0].table.rows[0][3]
    assert 0 < finished < 5000
    type_into(page.samples, str(finished + 3))
    click(page.start)
    qtbot.waitUntil(lambda: not page.jobs.busy, timeout=PATIENCE)
    assert page.tables[0].table.rows[0][3] == finished + 3
    user.files = [tmp_path / "study.xlsx"]
    click(page.export)
    assert (tmp_path / "study.xlsx").is_file()


def test_the_simulation_page_stays_when_the_sidebar_gets_the_focus(qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    window.show_page("simulation")
    window.page("simulation").start.setFocus()
    window.sidebar.setFocus(Qt.FocusReason.TabFocusReason)
    assert window.page("simulation").isVisible()
    go_to(window, "start")


def test_the_self_test_passes(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "main.py", "--self-test"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, "passed" in done.stdout) == (0, True), done.stderr


def test_the_window_opens_without_the_heavy_libraries():
    script = """
import sys
from gui.shell.application import Application, MainWindow
application, window = Application(), MainWindow()
window.show()
print(sorted({"arch", "openpyxl", "pandas", "pyqtgraph", "scipy"} & set(sys.modules)))
window.close()
"""
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout.strip() == "[]"
    )


def test_files_handed_over_by_the_system_arrive_together():
    script = """
from PySide6.QtGui import QFileOpenEvent
from gui.shell.application import Application
application = Application()
application.file_opened.connect(lambda paths: (print(*paths), application.quit()))
for name in ("a.csv", "b.csv"):
    application.sendEvent(application, QFileOpenEvent(name))
application.exec()
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=100)
    assert done.stdout.split() == ["a.csv", "b.csv"], done.stderr


def test_the_program_is_not_opened_as_data_and_closing_ends_it(tmp_path):
    """Cocoa sends each argument as a file to open, and Qt drops those that are in its own list."""
    (script := tmp_path / "start.py").write_text(f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from PySide6.QtGui import QFileOpenEvent
from gui.shell.application import Application, MainWindow
application, window = Application(), MainWindow()
window.show()
print(*application.arguments()[1:])
application.file_opened.connect(lambda paths: (print(*paths), window.close()))
for name in (__file__, "b.csv"):
    application.sendEvent(application, QFileOpenEvent(name))
application.exec()
""")
    command = [sys.executable, "-B", script.name, "a.csv"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert done.stdout.splitlines() == ["start.py a.csv", "b.csv"], done.stderr
