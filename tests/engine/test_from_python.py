import datetime
import json
from dataclasses import FrozenInstanceError, fields, replace

import numpy as np
import pandas as pd
import pytest

from engine import InputError, Settings, analyse, read, write_report
from engine.cli import main
from tests.samples import quick, scenario_table, write_csv


@pytest.mark.parametrize(
    "day",
    [
        datetime.date(2022, 2, 24),
        datetime.datetime(2022, 2, 24, 23, 59),
        pd.Timestamp("2022-02-24 23:30-05:00"),
        np.datetime64("2022-02-24"),
        np.datetime64("2022-02-24T12:00:00.000000000"),
        pd.Period("2022-02-24"),
    ],
    ids=repr,
)
def test_every_kind_of_date_is_taken_wherever_a_period_is(day):
    def settings(day):
        return Settings(date=day, start=day, end=day, dummies=day, later_dates=[day])

    assert settings(day) == settings("2022-02-24")


def test_kindred_types_become_the_plain_ones():
    given = Settings(date=np.datetime64("2010-12"), end=2020, series=pd.Index(["a", "b"]), lags=np.int64(2), bands=0)
    assert repr(given) == repr(Settings(date="2010-12", end="2020", series=("a", "b"), lags=2, bands=False))
    with pytest.raises(FrozenInstanceError):
        given.lags = 3


def test_log_series_follows_the_command_line():
    assert Settings(date="2010", log_series=["a"]) == Settings(date="2010", log=("a",))
    assert replace(Settings(date="2010"), log_series="oil").log == ("oil",)
    with pytest.raises(InputError, match="only one"):
        Settings(date="2010", log=True, log_series=["a"])


@pytest.mark.parametrize("name", [field.name for field in fields(Settings)])
def test_a_wrong_type_is_refused_for_every_setting(name):
    none_means_something = getattr(Settings, name, "") is None or name == "relation"
    for value in (object(), [[None]], 1j, float("nan"), pd.NaT, np.ones((2, 2, 2)), None)[: 7 - none_means_something]:
        with pytest.raises(InputError):
            Settings(**{"date": "2010", name: value})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Settings(date="2010", lag=2), "Did you mean 'lags'"),
        (lambda: Settings("2010"), "Name each setting"),
        (lambda: Settings(), "at least the date"),
        (lambda: Settings(date="2010", seasonal="no"), "True or False"),
        (lambda: Settings(date="2010", draws="999"), "a number"),
        (lambda: Settings(date="2010", lags=2.5), "whole number"),
        (lambda: analyse(scenario_table(), {"date": "2010"}), "second argument"),
        (lambda: analyse(None, quick()), "NoneType"),
        (lambda: analyse(np.ones((9, 2)), quick()), "ndarray"),
        (lambda: read(3), "int"),
        (lambda: write_report(scenario_table(), "report.xlsx"), "first argument"),
    ],
)
def test_a_mistaken_call_says_what_to_give(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_data_frame_gives_the_numbers_of_its_table():
    table, settings = scenario_table(), quick(bands=False, method="published")
    frame = pd.DataFrame(table.values, pd.DatetimeIndex(table.dates), list(table.names))
    results = analyse(frame, replace(settings, date=frame.index[199]))
    assert [test.statistic for test in results.tests] == [test.statistic for test in analyse(table, settings).tests]
    with pytest.raises(InputError, match="second argument"):
        write_report(results, None)


def test_as_dict_is_what_the_json_option_writes(tmp_path):
    path, written = write_csv(scenario_table(), tmp_path / "data.csv"), tmp_path / "out.json"
    assert main(["run", str(path), "--date", "2001-10-05", "--draws", "39", "--json", str(written)]) == 0
    document = analyse(read(path), Settings(date="2001-10-05", draws=39)).as_dict()
    assert document == json.loads(written.read_text())
    assert type(document["answer"]["finding"]) is str
