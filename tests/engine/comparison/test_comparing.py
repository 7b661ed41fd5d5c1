import json
import math
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from docx import Document
from openpyxl import Workbook, load_workbook

from engine import InputError, Settings, analyse
from engine.answer.interval import Estimate
from engine.batch import pair as pair_module
from engine.batch.checkpoint import FinishedRows
from engine.batch.run import compare
from engine.cli import main
from engine.comparison.counting import adjusted, common_direction, q_values
from engine.comparison.keys import keys_of, matching, telling_names
from engine.comparison.own_dates import read_own_dates
from engine.comparison.plan import Pair, Pairing, pair_settings, pairs_of
from engine.project.project import Project
from engine.project.renaming import Renaming
from engine.project.store import open_project, save_project
from engine.report.render.as_json import plain
from engine.report.render.writers import writer_for
from engine.report.topics.comparison import comparison_report
from engine.report.topics.comparison.numbers import comparison_json
from engine.support.errors import Cancelled
from engine.support.monitor import Monitor
from tests.panels import market_table
from tests.samples import write_csv

SETTINGS = Settings(date="2005-12", draws=39, log=True)
NAMES = ("Hub", "=1+1", "Late <b>", "Flat")
PAIRING = Pairing(NAMES, "Hub", (("Late <b>", "2006-06"),))


def numbers(comparison):
    return plain(comparison_json(comparison))


@pytest.fixture(scope="module")
def table():
    made = market_table(names=NAMES)
    made.values[:10, 2] = made.values[40, 2] = np.nan
    made.values[:, 3] = 7
    return made


@pytest.fixture(scope="module")
def finished():
    return FinishedRows()


@pytest.fixture(scope="module")
def found(table, finished):
    return compare(table, SETTINGS, PAIRING, Monitor(), finished, workers=1)


def with_effects(found, effects, p_values):
    """A comparison of as many pairs, with these numbers."""
    first, names = found.rows[0], tuple(f"M{at}" for at in range(len(effects)))
    rows = [
        replace(
            first,
            pair=Pair(name, "Hub", "2005-12"),
            measured=replace(
                first.measured, effect=Estimate(size, size - 1, size + 1), p_value=p, logged=False, unit="points"
            ),
        )
        for name, size, p in zip(names, effects, p_values, strict=True)
    ]
    return replace(found, pairing=Pairing(names, "Hub"), rows=adjusted(rows))


@pytest.mark.parametrize("number", [0, 1])
def test_a_row_agrees_with_the_pairs_own_analysis(table, found, number):
    row = numbers(found)["pairs"][number]
    settings = replace(SETTINGS, series=(row["series"], "Hub"), date=row["date"], bands=False, method="calibrated")
    own = analyse(table, settings).as_dict()
    assert (row["effect"], row["p_value"], row["course"]) == tuple(
        map(own["effect"].get, ("mean", "p_value", "course"))
    )
    assert row["finding"] == own["answer"]["finding"]
    assert row["doubt"] is None or row["doubt"] in own["doubts"]
    for side in ("before", "after"):
        assert row[side]["pass_through"]["estimate"] == -own["answer"][side]["beta"][1][0]
        assert row[side]["pass_through"]["low"] == -own["answer"][side]["beta_high"][1][0]
        assert row[side]["half_life"]["estimate"] == own["answer"][side]["half_life"][0]


def test_each_pair_has_its_own_rows_and_date_and_a_refusal_stops_no_other(found):
    shifted, late, flat = numbers(found)["pairs"]
    assert [(row["before"]["rows"], row["after"]["rows"]) for row in (shifted, late)] == [(72, 36), (67, 30)]
    assert "Flat is constant" in flat["refusal"]
    assert flat["effect"] is flat["q_value"] is flat["finding"] is None
    assert shifted["q_value"] == pytest.approx(2 * shifted["p_value"])
    assert numbers(found)["counts"] == {"pairs": 3, "analysed": 2, "moved": 1, "changed": 1}


def test_an_unexpected_error_is_one_rows_refusal_and_is_not_kept(table, monkeypatch):
    monkeypatch.setattr(pair_module, "answer_alone", lambda *_: 1 / 0)
    kept = FinishedRows()
    rows = compare(table, SETTINGS, PAIRING, Monitor(), kept, workers=1).rows
    assert all("unexpected error" in row.refusal.text for row in rows)
    assert not len(kept)


@pytest.mark.parametrize("seed", range(20))
def test_q_values_against_their_definition(seed):
    rng = np.random.default_rng(seed)
    p_values = (rng.random(rng.integers(1, 30)) ** 3).round(2)
    p_values[rng.random(len(p_values)) < 0.2] = np.nan
    counted = np.nan_to_num(p_values, nan=1)
    for p_value, q_value in zip(p_values, q_values(p_values), strict=True):
        rates = [len(counted) * cut / (counted <= cut).sum() for cut in counted if cut >= p_value]
        assert q_value == pytest.approx(min(rates, default=math.nan), nan_ok=True)


def test_a_change_that_beats_every_draw_gets_draws_enough_to_count(table):
    rows = compare(table, replace(SETTINGS, draws=19), Pairing(NAMES[:3], "Hub"), Monitor(), workers=1).rows
    assert [row.measured.change_draws for row in rows] == [199, 19]
    assert rows[0].change_q == pytest.approx(2 / 200)


@pytest.mark.parametrize(
    ("effects", "p_values", "sentence", "direction"),
    [
        ([1.2, 4.1, 0.1, -0.2], [0, 0, 0.5, 0.5], "2 of 4 moved away from Hub, up by 1.2 to 4.1 points.", 0),
        ([3, -2, 0.1], [0, 0, 0.5], "2 of 3 moved away from Hub: 1 up by 3.0 points, and 1 down by 2.0 points.", 0),
        ([1, 1, 1], [0.04, 0.5, 0.5], "none of 3 clearly moved away from Hub.", 0),
        ([-3, -2, -2, -1, 0.1], [0, 0, 0, 0.3, 0.9], "3 of 5 moved away from Hub, down by 2.0 to 3.0 points.", -1),
    ],
)
def test_the_sentence_and_the_warning_on_the_benchmark(found, effects, p_values, sentence, direction):
    made = with_effects(found, effects, p_values)
    assert numbers(made)["verdict"].startswith(f"After December 2005, {sentence}")
    assert common_direction(made) == direction
    assert any("may be the benchmark" in text for text in numbers(made)["doubts"]) == bool(direction)


def test_all_pairs_come_once_each_with_the_earlier_date(table):
    pairs = pairs_of(table, SETTINGS, Pairing(NAMES[:3], None, (("Hub", "2007"), ("Late <b>", "2006-06"))))
    assert pairs == [Pair(*NAMES[:2], "2005-12"), Pair("Hub", NAMES[2], "2006-06"), Pair(*NAMES[1:3], "2005-12")]


def test_too_many_pairs_are_refused_with_their_count():
    wide = market_table(63)
    with pytest.raises(InputError, match="2,016 pairs"):
        compare(wide, SETTINGS, Pairing(wide.names), Monitor())


def test_processes_and_a_local_cluster_give_the_same_rows(table, found):
    assert numbers(compare(table, SETTINGS, PAIRING, Monitor(), workers=2)) == numbers(found)
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        scheduler_port=0,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        **local,
    ) as cluster:
        there = compare(table, SETTINGS, PAIRING, Monitor(), scheduler=cluster.scheduler_address)
    assert numbers(there) == numbers(found)


def test_a_checkpoint_resumes_and_serves_no_other_data(table, found, tmp_path, monkeypatch):
    path = tmp_path / "rows.jsonl"
    monitor = Monitor(lambda progress: progress.partial.rows and monitor.cancel())
    with pytest.raises(Cancelled):
        compare(table, SETTINGS, PAIRING, monitor, FinishedRows(path), workers=1)
    path.write_text(path.read_text() + '\n["cut short", {"pair"')
    asked, real = [], pair_module.answer_alone
    monkeypatch.setattr(pair_module, "answer_alone", lambda *given: asked.append(given[1].series[0]) or real(*given))
    assert numbers(compare(table, SETTINGS, PAIRING, Monitor(), FinishedRows(path), workers=1)) == numbers(found)
    compare(replace(table, values=table.values + np.eye(4)[3]), SETTINGS, PAIRING, Monitor(), FinishedRows(path), 1)
    assert asked == ["Late <b>", "Flat", "Flat"]


def test_a_project_keeps_the_comparison_and_follows_a_renaming(table, found, tmp_path):
    project = Project(table, SETTINGS, pairing=PAIRING, comparison=found)
    save_project(project.with_pair_in_view(pair_settings(SETTINGS, found.rows[1].pair)), tmp_path / "a.cointshift")
    opened = open_project(tmp_path / "a.cointshift")
    assert opened.settings.date == "2006-06"
    opened = opened.with_its_own_study()
    assert numbers(opened.comparison) == numbers(found)
    assert np.array_equal(opened.comparison.rows[0].measured.path, found.rows[0].measured.path)
    names = ("Port", "A", "B", "C")
    renamed = Renaming(table, replace(table, names=names), dict(zip(NAMES, names, strict=True))).of_project(opened)
    assert renamed.comparison.is_for(renamed.settings, Pairing(names, "Port", (("B", "2006-06"),)))
    assert renamed.comparison.rows[0].pair == Pair("A", "Port", "2005-12")


def test_the_reports_hold_the_sentence_the_picture_and_the_table(found, tmp_path):
    for name in ("a.xlsx", "a.docx"):
        writer_for(tmp_path / name)(comparison_report(found), tmp_path / name, Monitor())
    book, document = load_workbook(tmp_path / "a.xlsx"), Document(tmp_path / "a.docx")
    sentence = book["Summary"]["A3"].value
    assert numbers(found)["verdict"].startswith(sentence)
    assert sentence in [paragraph.text for paragraph in document.paragraphs]
    first = book["Pairs"][2]
    assert (first[0].value, first[0].data_type) == ("=1+1", "s")
    assert first[5].value == pytest.approx(100 * math.expm1(found.rows[0].measured.effect.estimate))
    assert [cell.text for cell in document.tables[0].columns[0].cells] == ["Series", *NAMES[1:]]
    for name, chart in (("a.xlsx", "xl/charts/chart1.xml"), ("a.docx", "word/charts/chart1.xml")):
        with zipfile.ZipFile(tmp_path / name) as archive:
            assert b"Late &lt;b&gt;" in archive.read(chart)


def test_the_command_with_all_pairs(table, tmp_path, capsys):
    data, saved = write_csv(table, tmp_path / "a.csv"), tmp_path / "a.cointshift"
    options = ["--all-pairs", "--series", *NAMES[:3], "--date", "2005-12", "--draws", "39"]
    assert main(["compare", data, *options, "--json", tmp_path / "a.json", "--save", saved]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("After December 2005, 2 of 3 pairs moved apart")
    pairs = json.loads((tmp_path / "a.json").read_text())["pairs"]
    assert main(["compare", saved, "--report", tmp_path / "a.xlsx", "--json", tmp_path / "a.json"]) == 0
    assert capsys.readouterr().out == printed
    cell = load_workbook(tmp_path / "a.xlsx")["Heat map"]["B3"]
    assert cell.value == pytest.approx(pairs[0]["effect"]["estimate"])
    assert cell.font.bold
    assert int(cell.fill.fgColor.rgb[2:4], 16) > int(cell.fill.fgColor.rgb[6:], 16)  # orange, for an effect below 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--date", "2005-12"], "--against NAME"),
        (["--against", "Hub"], "no date yet"),
        (["--against", "Hob", "--date", "2005-12"], "Did you mean Hub"),
        (["--against", "Hub", "--date", "12/2005"], "not understood as a date"),
        (["--against", "Hub", "--date", "1990"], "No pair could be analysed"),
        (["--against", "Hub", "--series", "Hub", "--date", "2005"], "no pair to compare"),
        (["--all-pairs", "--date", "2005", "--relation", "1,-1,0"], "two weights"),
        (["--all-pairs", "--date", "2005", "--matching", "rice"], "No series has"),
    ],
)
def test_the_command_refuses(table, tmp_path, capsys, options, words):
    assert main(["compare", write_csv(table, tmp_path / "a.csv"), *options]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,date\nFlat,2006-03\nHub,\n", (("Flat", "2006-03"),)),
        ("Flat;2006\nHub;2007 Q1\n", (("Flat", "2006"), ("Hub", "2007 Q1"))),
        ("Flat,2006-03\n", (("Flat", "2006-03"),)),
        ("Flot,2006-03\nHub,2006-04\n", "Row 1: There is no series 'Flot'"),
        ("Flat,March 2006\nHub,2006-04\n", "Row 1: 'March 2006' is not understood"),
        ("Flat,2006-03\nFlat,2006-04\n", "two dates"),
        ("name,date\n", "no dates in it"),
    ],
)
def test_a_file_of_dates(table, tmp_path, text, expected):
    (path := tmp_path / "dates.csv").write_text(text)
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_own_dates(path, table, PAIRING)
    else:
        assert read_own_dates(path, table, PAIRING) == expected


def test_a_workbook_of_dates_whose_number_is_ambiguous(table, tmp_path):
    book = Workbook()
    book.active.append(["Hub", np.datetime64("2006-03-01").item()])
    book.save(path := tmp_path / "dates.xlsx")
    assert read_own_dates(path, table, PAIRING) == (("Hub", "2006-03-01"),)
    book.active.append(["Flat", 2006.10])
    book.save(path)
    with pytest.raises(InputError, match=r"Row 2: 2006\.1 is a number"):
        read_own_dates(path, table, PAIRING)


def test_the_keys_of_a_long_file():
    names = ["A/Maize (white)/price", "B/Maize (white)/price", "A/Maize (white)/usdprice", "A/Fuel (oil/gas)/price"]
    assert keys_of(names)[names[3]] == ("A", "Fuel (oil/gas)", "price")
    assert matching(names, "PRICE white") == names[:2]
    assert list(telling_names(names[:2]).values()) == ["A", "B"]
    assert not keys_of(["EUR/USD", "Gold", "Oil"])
