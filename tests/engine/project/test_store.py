import errno
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, analyse
from engine.analysis.sensitivity import with_sensitivity
from engine.data.options import ImportChoices, ImportOptions
from engine.project import store
from engine.project.layout.whole import PROJECT
from engine.project.project import Project
from engine.project.store import open_project, save_project
from engine.support.monitor import Monitor
from tests.samples import quick, scenario_table


@pytest.fixture(scope="module")
def project():
    table, settings = scenario_table(names=("Öl", "nan")), quick(seed=2**62 + 1, dummies=("2001-03",))
    table.values[17, 0] = np.nan
    results = with_sensitivity(table, analyse(table, settings), Monitor())
    choices = ImportChoices(("a.csv",), (ImportOptions(decimal="comma", header_row=2),), "last", (("x", "Öl"),))
    return Project(table, settings, choices, results, "A note")


@pytest.fixture(scope="module")
def saved(project, tmp_path_factory):
    path = tmp_path_factory.mktemp("project") / "étude.cointshift"
    save_project(project, path)
    return path


def assert_same(left, right):
    if is_dataclass(left):
        assert isinstance(left, type(right)) or isinstance(right, type(left))
        for field in fields(left):
            assert_same(getattr(left, field.name), getattr(right, field.name))
    elif isinstance(left, tuple):
        assert isinstance(right, tuple)
        for pair in zip(left, right, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_equal(right, left)


def rewritten(saved, target, change):
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as copy:
        index = json.loads(source.read("project.json"))
        change(index)
        for name in source.namelist():
            copy.writestr(name, json.dumps(index) if name == "project.json" else source.read(name))
    return target


def test_everything_comes_back_and_a_rerun_gives_the_same_numbers(project, saved):
    opened = open_project(saved)
    assert_same(project, opened)
    assert_same(replace(opened.results, sensitivity=None), analyse(opened.table, opened.settings))


def test_unknown_keys_and_tests_are_passed_over(project, saved, tmp_path):
    def extend(index):
        results = index["project"]["results"]
        results["later"], results["baseline"]["later"] = 1, [2]
        results["tests"].append({**results["tests"][0], "key": "calibrated later"})

    assert_same(project, open_project(rewritten(saved, tmp_path / "more.cointshift", extend)))


def test_a_stored_verdict_is_not_worked_out_again(saved, tmp_path):
    def overrule(index):
        index["project"]["results"]["tests"][2]["p_value"] = 0.4321
        index["project"]["results"]["answer"]["finding"] = "departed"

    results = open_project(rewritten(saved, tmp_path / "other.cointshift", overrule)).results
    assert (results.tests[2].p_value, results.answer.finding) == (0.4321, "departed")


def test_the_layout_names_every_field_of_what_it_stores():
    def records(codec):
        yield from [codec] if codec.parts else []
        for inner in (*codec.parts.values(), *filter(None, [codec.inner])):
            yield from records(inner)

    stored = {}
    for record in records(PROJECT):
        stored.setdefault(record.build, set()).update(part.attribute or key for key, part in record.parts.items())
    assert len(stored) > 25
    for kind, names in stored.items():
        assert names == set(getattr(kind, "_fields", None) or (field.name for field in fields(kind))), kind


def test_a_full_disk_leaves_the_earlier_file_whole(project, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "work.cointshift"
    save_project(replace(project, results=None), target)
    earlier = target.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"No space left.*Free some disk space"):
        save_project(project, target)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [earlier]


def test_a_kill_in_mid_save_leaves_the_earlier_file_whole(saved, tmp_path):
    target = tmp_path / "work.cointshift"
    target.write_bytes(saved.read_bytes())
    script = """
import os, sys, zipfile
from engine.project.project import Project
from engine.project.store import open_project, save_project
project, write = open_project(sys.argv[1]), zipfile.ZipFile.writestr
zipfile.ZipFile.writestr = lambda self, *entry: os._exit(9) if len(self.filelist) > 30 else write(self, *entry)
save_project(project, sys.argv[1])
"""
    assert subprocess.run([sys.executable, "-c", script, target], cwd=Path(store.__file__).parents[2]).returncode == 9
    assert target.read_bytes() == saved.read_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index.update(format_version=store.FORMAT_VERSION + 1), "saved by a newer CointShift"),
        (lambda index: index.update(format="Other"), "not a CointShift project"),
        (lambda index: index["project"].pop("table"), "damaged"),
        (lambda index: index["project"]["settings"].update(draws="many"), "damaged"),
        (lambda index: index["project"]["settings"].update(draws=-1), "damaged"),
        (lambda index: index["project"]["table"].update(names=["one"]), "damaged"),
        (lambda index: index["project"]["table"]["values"].update(dtype="O"), "damaged"),
        (lambda index: index["project"]["table"]["values"].update(shape=[10**6, 10**6]), "damaged"),
        (lambda index: index["project"]["results"]["sample"].update(breaks=[10**6]), "damaged"),
        (lambda index: index["project"]["results"]["baseline"].update(relation=None), "damaged"),
        (lambda index: index["project"]["results"]["tests"][0].pop("p_value"), "damaged"),
        (lambda index: index["project"]["settings"].pop("seed"), "damaged"),
        (lambda index: index["project"]["results"]["answer"].update(finding="perhaps"), "damaged"),
    ],
)
def test_a_newer_or_inconsistent_file_is_refused(saved, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        open_project(rewritten(saved, tmp_path / "odd.cointshift", change))


def test_an_oversized_file_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "big.cointshift", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("arrays/0", bytes(3_000_000))
    monkeypatch.setattr(store, "MAX_UNPACKED_BYTES", 2_000_000)
    with pytest.raises(InputError, match="holds 3 MB where a project may hold 2 MB"):
        open_project(tmp_path / "big.cointshift")


@given(st.floats(0, 1, exclude_max=True), st.booleans())
def test_a_cut_or_corrupted_file_is_refused_or_opens_unchanged(project, saved, place, cut):
    content = bytearray(saved.read_bytes())
    at = int(place * len(content))
    content[at] ^= 0xFF
    damaged = saved.with_name("damaged.cointshift")
    damaged.write_bytes(content[:at] if cut else content)
    try:
        assert_same(project, open_project(damaged))
    except InputError as refusal:
        assert str(refusal).startswith("damaged.cointshift")
