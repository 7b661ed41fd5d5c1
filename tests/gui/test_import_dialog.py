import threading

import pytest
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QDialog

from engine.data import reader
from engine.data.options import ImportChoices, ImportOptions
from gui.importing.clipboard import clipboard_table
from gui.importing.dialog import ImportDialog
from gui.shell.collector import Collector
from tests.engine.data.helper import labels, read_text, series, write_workbook
from tests.engine.data.test_frames_and_pastes import FULL, SHOWN, XML

MONTHLY = "Prices\ndate;<b>Gold</b>;Oil\n2020-01;1,5;10\n2020-02;2,5;closed\n2020-03;3,5;30\n"
AMBIGUOUS = "date\tx\n01/01/2020\t1\n01/02/2020\t2\n01/03/2020\t3\n"
DAILY = "date,z\n" + "".join(f"2020-{month:02}-{day:02},{day}\n" for month in (1, 2) for day in range(1, 30))


@pytest.fixture(autouse=True)
def collection_on_the_gui_thread(qapp):
    """As in the window: a worker must not be the one to destroy an earlier test's widgets."""
    collector = Collector(qapp)
    yield
    collector.stop()
    collector.deleteLater()


@pytest.fixture
def save(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def settled(qtbot):
    def settled(dialog):
        qtbot.waitUntil(dialog.banner.isEnabled)
        return dialog

    return settled


@pytest.fixture
def opened(qtbot, settled):
    def opened(*arguments, **keywords):
        dialog = ImportDialog(*arguments, **keywords)
        qtbot.addWidget(dialog)
        dialog.show()
        return settled(dialog)

    return opened


def choose(dialog, option, value):
    box = dialog.options.boxes[option]
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


def cell(view, row, column):
    return view.model().index(row, column).data()


def test_the_file_the_table_the_guesses_and_the_notes_are_shown(opened, save):
    dialog = opened([save("a.csv", MONTHLY)])
    assert (cell(dialog.raw, 2, 1), cell(dialog.result_pane.view, 0, 0)) == ("1,5", "1.5")
    assert dialog.result_pane.view.model().headerData(0, Qt.Orientation.Vertical) == "2020-01"
    shown = {option: box.currentText() for option, box in dialog.options.boxes.items() if box.isVisible()}
    assert shown == {
        "layout": "Auto: Series in columns",
        "header_row": "Auto: Row 2",
        "date_column": "Auto: Column A",
        "date_order": "Auto: not in doubt",
        "decimal": "Auto: Comma (1.234,5)",
        "separator": "Auto: Semicolon",
        "encoding": "Auto: UTF-8",
    }
    assert "C4 'closed'" in dialog.notes.toPlainText()
    assert "&lt;b&gt;Gold" in dialog.raw.model().index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
    assert dialog.minimumSizeHint().width() < 1000


def test_day_numbers_are_asked_about_and_can_be_changed(opened, settled):
    dialog = opened(pasted="date\tx\n19724\t1\n19755\t5\n19783\t2\n")
    dialog.banner.buttons[1].click()
    assert settled(dialog).options.boxes["date_numbers"].isVisible()
    dialog.import_button.click()
    assert labels(dialog.table) == ["2014-01", "2014-02", "2014-03"]


def test_a_saved_rename_follows_its_series_to_a_better_name(opened):
    text = "Title,Oil price\nSeries ID,X1\n2020-01,1\n2020-02,5\n"
    dialog = opened(pasted=text, choices=ImportChoices(renames=(("X1", "Oil"),)))
    dialog.import_button.click()
    assert dialog.table.names == ("Oil",)


def test_the_clipboard_gives_excels_full_values():
    data = QMimeData()
    data.setText(SHOWN)
    assert clipboard_table(data) == SHOWN
    data.setData('application/x-qt-windows-mime;value="XML Spreadsheet"', XML.encode())
    assert series(read_text(clipboard_table(data))) == {"v": FULL}


def test_a_question_is_answered_with_a_button(opened, settled):
    dialog = opened(pasted=AMBIGUOUS)
    assert not dialog.import_button.isEnabled()
    assert cell(dialog.raw, 2, 0) == "01/02/2020"
    assert [button.text() for button in dialog.banner.buttons] == ["1 February 2020", "2 January 2020"]
    dialog.banner.buttons[0].click()
    settled(dialog).import_button.click()
    assert labels(dialog.table) == ["2020-01", "2020-02", "2020-03"]
    assert dialog.choices == ImportChoices(("Pasted data",), (ImportOptions(date_order="dmy"),))


def test_an_answer_goes_to_the_file_that_raised_the_question(opened, settled, save):
    dialog = opened([save("a.csv", MONTHLY), save("b.tsv", AMBIGUOUS)])
    assert dialog.files.currentRow() == 1
    dialog.files.setCurrentRow(0)
    dialog.banner.buttons[0].click()
    settled(dialog).accept()
    assert dialog.choices.options == (ImportOptions(), ImportOptions(date_order="dmy"))


def test_overrides_are_chosen_or_typed_and_can_be_taken_back(opened, settled, qtbot, tmp_path):
    rows = [["code", "p"], ["year", "x"], [2000, 1.5], [2001, 2.5], [2002, 3.5]]
    dialog = opened([write_workbook(tmp_path / "a.xlsx", {"One": rows, "Two": rows})])
    choose(dialog, "sheet", "Two")
    editor = settled(dialog).options.boxes["header_row"].lineEdit()
    editor.selectAll()
    qtbot.keyClicks(editor, "1\r")
    assert cell(settled(dialog).result_pane.list, 0, 0) == "p"
    choose(dialog, "date_column", "B")
    assert "not understood as dates" in settled(dialog).banner.message.text()
    assert "--" not in dialog.banner.message.text()
    choose(dialog, "date_column", None)
    settled(dialog).accept()
    assert dialog.choices.options == (ImportOptions(sheet="Two", header_row=1),)


def test_files_are_added_and_removed_and_frequencies_reconciled(opened, settled, save, tmp_path):
    dialog = opened([save("a.csv", MONTHLY)])
    dialog.add_files([save("b.csv", DAILY), tmp_path / "gone.csv"])
    assert "gone.csv" in settled(dialog).banner.message.text()
    dialog.remove_button.click()
    assert "differ in frequency" in settled(dialog).banner.message.text()
    dialog.banner.buttons[0].click()
    settled(dialog).accept()
    assert dialog.table.values[:, 2].tolist() == [15, 15]
    assert (dialog.choices.sources, dialog.choices.mixed) == (("a.csv", "b.csv"), "average")


def test_with_no_file_left_nothing_can_be_imported(opened, settled, save):
    dialog = opened([save("a.csv", MONTHLY)])
    dialog.remove_button.click()
    settled(dialog).accept()
    assert dialog.table is None
    assert not dialog.remove_button.isEnabled()


def test_series_are_searched_and_renamed(opened, save, qtbot):
    path = save("a.csv", MONTHLY)
    pane = (dialog := opened([path])).result_pane
    pane.search.setText("oi")
    names = pane.list.model()
    assert (names.rowCount(), cell(pane.view, 0, 0)) == (1, "10")
    assert not names.setData(names.index(0, 0), "<b>Gold</b>")
    assert "already" in pane.hint.text()
    assert names.setData(names.index(0, 0), " Brent ")
    qtbot.keyClick(dialog.files, Qt.Key.Key_Return)
    assert dialog.result() == QDialog.DialogCode.Accepted
    assert dialog.table.names == reader.load([path], dialog.choices)[0].names == ("<b>Gold</b>", "Brent")
    assert cell(opened([path], choices=dialog.choices).result_pane.list, 1, 0) == "Brent"


def test_reading_is_off_the_gui_thread_and_stops_with_the_dialog(qtbot, monkeypatch):
    threads = []

    def endless(sources, choices, check):
        threads.append(threading.get_ident())
        while True:
            check()

    monkeypatch.setattr("gui.importing.dialog.preview", endless)
    dialog = ImportDialog(pasted=MONTHLY)
    qtbot.addWidget(dialog)
    qtbot.waitUntil(lambda: bool(threads))
    assert not dialog.import_button.isEnabled()
    dialog.reject()
    assert threads != [threading.get_ident()]
    assert dialog.table is None
