import errno
import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import main
from engine import InputError, cli, write_report
from engine.cli.outputs import check_outputs
from engine.project.project import Project
from engine.project.store import open_project, save_project
from engine.report.contents import report_of
from engine.report.render.workbook.book import write_workbook
from engine.support import saving
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from engine.support.watching import watched
from tests.engine.project.test_store import rewritten
from tests.samples import quick_results, scenario_table, write_csv


@pytest.fixture(scope="module")
def results():
    return quick_results(relation="1,-1", bands=False)


def write(path):
    with saving.atomic_write(path) as stream:
        stream.write(b"new")


def test_a_read_only_file_is_left_as_it_is(tmp_path):
    (path := tmp_path / "kept.json").write_bytes(b"old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="is read-only"):
        write(path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


@pytest.mark.skipif(sys.platform == "win32", reason="no named pipes among files")
def test_a_pipe_stays_a_pipe(tmp_path, results):
    os.mkfifo(path := tmp_path / "pipe.xlsx")
    for attempt in (write, lambda path: write_report(results, path)):
        with pytest.raises(InputError, match="pipe or a device"):
            attempt(path)
    assert path.is_fifo()


@pytest.mark.parametrize("name", ["a?b.xlsx", "a:b.xlsx", "NUL.xlsx", "com1"])
def test_a_name_that_windows_forbids_is_refused_as_such(tmp_path, monkeypatch, name):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="does not allow that name"):
        write(f"{tmp_path}/{name}")
    write(tmp_path / "console.xlsx")


@pytest.mark.parametrize("code", ["EINVAL", "ENAMETOOLONG", "EROFS", "EIO", "ENOSPC"])
def test_only_a_full_disk_is_blamed_on_disk_space(tmp_path, monkeypatch, code):
    def fail(*_):
        raise OSError(getattr(errno, code), "failed")

    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(InputError) as refusal:
        write(tmp_path / "a.xlsx")
    assert ("disk space" in str(refusal.value), list(tmp_path.iterdir())) == (code == "ENOSPC", [])


def test_cancel_in_the_last_step_keeps_the_earlier_workbook(tmp_path, results):
    (path := tmp_path / "report.xlsx").write_bytes(b"old")
    monitor = Monitor(lambda progress: progress.stage.startswith("Saving") and monitor.cancel())
    with pytest.raises(Cancelled), watched(monitor):
        write_workbook(report_of(results), path, monitor)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_a_report_replaces_reports_and_nothing_else(tmp_path, results):
    openpyxl.Workbook().save(tmp_path / "data.xlsx")
    for name in ("v.csv", "notes"):
        (tmp_path / name).write_text("date,a\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in (*before, tmp_path / "new.txt"):
        with pytest.raises(InputError, match=path.name):
            write_report(results, path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    (tmp_path / "temporary").touch()
    for _ in range(2):
        write_report(results, tmp_path / "temporary")
    assert "xl/workbook.xml" in zipfile.ZipFile(tmp_path / "temporary").namelist()
    write_report(results, (tmp_path / "temporary").rename(tmp_path / "Earlier.XLSX"))


def test_outputs_may_not_be_each_other_or_an_input_under_any_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project, data = Path("x.cointshift"), Path("data.csv")
    with pytest.raises(InputError, match="--save and --json would both write"):
        check_outputs({"--save": project, "--json": tmp_path / project, "--report": None})
    data.touch()
    Path("link.json").hardlink_to(data)
    with pytest.raises(InputError, match="which this command reads"):
        check_outputs({"--json": Path("link.json")}, [data])
    project.touch()
    check_outputs({"--save": project}, [project])
    with pytest.raises(InputError, match="which this command reads"):
        check_outputs({"--json": project}, [project])
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(InputError, match="both write"):
        check_outputs({"--json": Path("A.xlsx"), "--report": Path("a.xlsx")})


def test_a_study_does_not_write_its_report_over_its_checkpoint(tmp_path, capsys):
    assert cli.main(["simulate", "--checkpoint", tmp_path / "x.xlsx", "--report", tmp_path / "x.xlsx"]) == 2
    assert ("both write" in capsys.readouterr().err, list(tmp_path.iterdir())) == (True, [])


@pytest.mark.parametrize(("code", "status"), [(errno.EINVAL, 0), (errno.EPIPE, 0), (errno.ENOSPC, 2)])
def test_output_that_cannot_be_written_is_no_crash(tmp_path, monkeypatch, private_user_folder, code, status):
    class Failing(io.StringIO):
        def write(self, _):
            raise OSError(code, "failed")

    monkeypatch.setattr(sys, "stdout", Failing())
    assert cli.main(["read", write_csv(scenario_table(), tmp_path / "data.csv")]) == status
    assert not (private_user_folder / "errors.log").exists()


def test_a_pipe_that_closes_before_a_short_output_is_flushed_is_no_error(tmp_path):
    data = write_csv(scenario_table(rows=20), tmp_path / "data.csv")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, main.__file__, "read", data], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, b"Error" in done.stderr) == (0, False)


@pytest.mark.parametrize("place", [("settings", "draws"), ("settings", "relation"), ("results", "answer"), ("table",)])
def test_a_project_with_a_missing_field_is_refused_on_opening(tmp_path, results, place):
    def remove(index):
        (index["project"][place[0]] if len(place) > 1 else index["project"]).pop(place[-1])

    save_project(Project(scenario_table(), results.settings, results=results), tmp_path / "whole.cointshift")
    rewritten(tmp_path / "whole.cointshift", tmp_path / "part.cointshift", remove)
    with pytest.raises(InputError, match="is damaged"):
        open_project(tmp_path / "part.cointshift")
