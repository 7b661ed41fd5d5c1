import numpy as np
import pandas as pd
import pytest

from engine.data.options import ImportChoices, ImportOptions
from engine.data.questions import Question, Unclear
from engine.data.reader import load, read
from engine.support.errors import InputError
from tests.engine.data.helper import labels, noted, read_text, series


@pytest.fixture
def save(tmp_path):
    def save(name, dates, heading="x"):
        values = pd.Series(np.random.default_rng(len(dates)).normal(size=len(dates)), pd.DatetimeIndex(dates))
        values.rename(heading).to_csv(tmp_path / f"{name}.csv", index_label="date")
        return tmp_path / f"{name}.csv", values

    return save


def test_files_meet_on_shared_dates_and_each_loss_is_counted(save):
    days = pd.bdate_range("2020-01-01", periods=30)
    (one, first), (two, second), (three, third) = save("a", days), save("b", days[3:]), save("c", days[:-5], "y")
    table = read(one, two, three)
    assert table.names == ("x (a)", "x (b)", "y")
    assert np.array_equal(table.values, pd.concat([first, second, third], axis=1, join="inner"))
    assert noted(table, "a.csv lost 8 of its 30", "b.csv lost 5 of its 27", "c.csv lost 3 of its 25")


def test_month_starts_meet_month_ends(save):
    starts, ends = (pd.date_range("2020-01-01", periods=3, freq=rule) for rule in ("MS", "ME"))
    assert labels(read(save("a", starts)[0], save("b", ends)[0])) == ["2020-01", "2020-02", "2020-03"]


def test_weeks_meet_whatever_day_they_go_by(save):
    fridays, mondays = (pd.date_range("2020-01-05", periods=5, freq=rule) for rule in ("W-FRI", "W-MON"))
    table = read(save("a", fridays)[0], save("b", mondays)[0])
    assert np.array_equal(table.dates, fridays.to_numpy("datetime64[D]"))
    assert noted(table, "Monday of b.csv", "Friday")


@pytest.mark.parametrize("rule", ["W-WED", "MS", "QS", "YS"])
@pytest.mark.parametrize("how", ["average", "last"])
def test_mixed_frequencies_agree_with_pandas(save, rule, how):
    daily, values = save("daily", pd.bdate_range("2018-01-01", "2020-12-31"))
    values.iloc[::7] = np.nan
    values.rename("x").to_csv(daily, index_label="date")
    slow, _ = save("slow", pd.date_range("2018-01-01", "2020-12-31", freq=rule), "y")
    with pytest.raises(Question, match=r"daily\.csv is daily.*--mixed average.*--mixed last"):
        read(daily, slow)
    table = read(daily, slow, mixed=how)
    expected = values.resample(rule).agg("mean" if how == "average" else "last")
    np.testing.assert_allclose(table.values[:, 0], expected[: len(table.dates)], rtol=1e-12)
    assert np.array_equal(table.dates, read(slow).dates)


def test_a_partly_covered_period_is_reported(save):
    daily, _ = save("a", pd.bdate_range("2020-01-01", "2020-04-06"))
    monthly, _ = save("b", pd.date_range("2020-01-01", periods=6, freq="MS"), "y")
    assert noted(read(daily, monthly, mixed="average"), "only part of 2020-04")


def test_blocks_of_one_file_keep_every_value_unless_told_otherwise():
    text = "date,m,,date,q\n2020-01,1,,2020Q1,7\n2020-02,2,,2020Q2,8\n2020-03,6,,,\n2020-04,4,,,"
    assert series(read_text(text))["m"] == {"2020-01": 1, "2020-02": 2, "2020-03": 6, "2020-04": 4}
    assert noted(read_text(text), "monthly and quarterly", "--mixed")
    assert read_text(text, mixed="average").values.tolist() == [[3, 7], [4, 8]]


def test_files_that_cannot_meet(save, tmp_path):
    early, late = (save(name, pd.date_range(start, periods=5))[0] for name, start in (("a", "2000"), ("b", "2010")))
    with pytest.raises(Unclear, match=r"no date in common: a\.csv runs from 2000-01-01 to 2000-01-05"):
        read(early, late)
    (tmp_path / "c.csv").write_text("z\n1.5\n2.5\n", encoding="utf-8")
    with pytest.raises(Unclear, match=r"c\.csv has no dates"):
        read(early, tmp_path / "c.csv")


def test_the_choices_record_how_the_table_was_made_and_make_it_again(save):
    paths = [save(name, pd.date_range("2020", periods=5))[0] for name in "ab"]
    asked = ImportChoices(options=(ImportOptions(header_row=0),), renames=(("x", "Gold"),))
    table, choices = load(paths, asked)
    assert table.names == load(paths, choices)[0].names == ("Series B", "Gold")
    assert choices == ImportChoices(("a.csv", "b.csv"), (asked.options[0], ImportOptions()), None, asked.renames)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"rename": {"z": "y"}}, "no series 'z'"),
        ({"rename": {"x (a)": "x (b)"}}, "Two series"),
        ({"rename": {"x (a)": " "}}, "empty"),
        ({"decimal": ";"}, "point, comma"),
        ({"mixed": "sum"}, "average, last"),
        ({"header_row": -1}, "no row"),
        ({"delimiter": ";"}, "not an import option"),
    ],
)
def test_wrong_options_are_refused(save, overrides, message):
    with pytest.raises(InputError, match=message):
        read(*(save(name, pd.date_range("2020", periods=5))[0] for name in "ab"), **overrides)
