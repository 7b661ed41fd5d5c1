import shutil

import openpyxl
import pytest

import resources
from engine.data.formats.opening import EXTENSIONS
from gui.selftest.formats import check_formats


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    copy = shutil.copytree(resources.FOLDER / "selftest", tmp_path / "resources" / "selftest")
    monkeypatch.setattr(resources, "FOLDER", copy.parent)
    return copy


def test_every_supported_kind_is_read(tmp_path):
    check_formats(tmp_path / "new")
    assert {path.suffix[1:] for path in (tmp_path / "new").iterdir()} == set(EXTENSIONS)


def test_a_wrong_value_fails(tmp_path, shipped):
    book = openpyxl.load_workbook(shipped / "table.xlsx")
    book.active["B3"] = 2.76
    book.save(shipped / "table.xlsx")
    with pytest.raises(RuntimeError, match=r"xlsx was read as .*2\.76"):
        check_formats(tmp_path)


def test_a_file_left_out_of_the_build_fails(tmp_path, shipped):
    (shipped / "table.ods").unlink()
    with pytest.raises(FileNotFoundError):
        check_formats(tmp_path)
