"""Crop years, years by months, weeks and hours; and the dates that no table would have."""

import calendar
import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.reader import Question, Unclear
from tests.engine.data.helper import labels, noted, read_text, series

MONTHS = calendar.month_abbr[1:]
YEARS = range(2001, 2006)
MARKETS = ["No. 2 yellow, North", "South port"]


def text_of(rows):
    return "\n".join("\t".join(map(str, row)) for row in rows)


def price(market, month):
    return 100 * MARKETS.index(market) + month % 97 + 0.25


def crop_tables(first):
    """The same prices in each layout, for years that start in month `first`, from 0."""
    heads = [*(MONTHS[first:] + MONTHS[:first]), "Average"]
    named = {year: f"{year}/{(year + 1) % 100:02}" if first else year for year in YEARS}

    def row(market, year):
        return [*(price(market, 12 * year + first + step) for step in range(12)), 9.5]

    def side_by_side(place):
        titles = [market if column == place else "" for market in MARKETS for column in range(13)]
        rows = ([named[year], *(value for market in MARKETS for value in row(market, year))] for year in YEARS)
        return [["", *titles], ["Year", *heads * 2], *rows]

    keyed = [[market * (y == YEARS[0]), named[y], *row(market, y)] for market in MARKETS for y in YEARS]
    under = {market: [[named[year], *row(market, year)] for year in YEARS] for market in MARKETS}
    down = [(year, step) for year in YEARS for step in range(12)]
    numbered = [(first + step) % 12 + 1 for step in range(12)]
    return [
        [["Market", "Year", *numbered, "Average"], *keyed],
        [["Market", "Year", *(head[0] for head in heads[:12]), "Average"], *keyed],
        [
            ["Year", "Market", *heads],
            *([named[y] if m == MARKETS[0] else "", m, *row(m, y)] for y in YEARS for m in MARKETS),
        ],
        [
            ["Month", *MARKETS],
            *(
                line
                for y in YEARS
                for line in ([f"{named[y]}"], *([heads[n], *(row(m, y)[n] for m in MARKETS)] for n in range(12)))
            ),
        ],
        [
            line
            for m in MARKETS
            for line in (
                [m],
                ["Month", *named.values()],
                *([heads[n], *(row(m, y)[n] for y in YEARS)] for n in range(13)),
                [],
            )
        ],
        [["Market and year", "", *heads], *keyed],
        side_by_side(0),
        side_by_side(5),
        [line for market in MARKETS for line in ([market], ["Year", *heads], *under[market], [])],
        [["Year", *heads], *(line for market in MARKETS for line in ([market], *under[market]))],
        [
            ["Market", "Month", *named.values()],
            *([m, heads[step], *(row(m, year)[step] for year in YEARS)] for m in MARKETS for step in range(13)),
        ],
        [
            ["Season", "", *MARKETS],
            *([named[y] if not step else "", heads[step], *(row(m, y)[step] for m in MARKETS)] for y, step in down),
        ],
        [
            ["Market", "Year", "Month", "Price"],
            *([m, named[y], heads[step], row(m, y)[step]] for y, step in reversed(down) for m in MARKETS),
        ],
    ]


@pytest.mark.parametrize("first", [0, 3, 5, 8, 11])
def test_every_layout_of_crop_years_gives_the_same_months(first):
    months = range(12 * YEARS[0] + first, 12 * YEARS.stop + first)
    expected = {market: {f"{m // 12}-{m % 12 + 1:02}": price(market, m) for m in months} for market in MARKETS}
    for number, rows in enumerate(crop_tables(first)):
        assert series(read_text(text_of(rows))) == expected, number


def test_the_columns_can_be_kept_as_annual_series():
    table = read_text(text_of(crop_tables(0)[6]), layout="columns")
    assert (table.frequency, len(table.names)) == ("annual", 26)


def test_a_season_is_monthly_and_quintiles_are_not_quarters():
    season = [["Year", *MONTHS[9:], *MONTHS[:3]], *([year, 1, 2, 3, 4, 5, 6] for year in YEARS)]
    assert labels(read_text(text_of(season)))[2:7] == ["2001-12", "2002-01", "2002-02", "2002-03", "2002-10"]
    fifths = [["Year", *(f"Income Q{n}" for n in range(1, 6))], *([year, 1, 2, 3, 4, 5] for year in YEARS)]
    assert len(read_text(text_of(fifths)).names) == 5


def test_quarters_of_a_crop_year_are_read_where_they_name_their_months():
    parts = ["Q1 Sep-Nov", "Q2 Dec-Feb", "Q3 Mar-May", "Q4 Jun-Aug", "MY Sep-Aug"]
    rows = [[f"{y}/{y - 1999:02}" * (not n), part, y + n / 10] for y in YEARS for n, part in enumerate(parts)]
    read = series(read_text(text_of([["Year", "", "Use"], *rows])))["Use"]
    assert (len(read), read["2001 Q4"], read["2002 Q1"], read["2002 Q3"]) == (20, 2001.0, 2001.1, 2001.3)


def test_numbered_quarters_of_a_financial_year_are_not_taken_for_series():
    rows = [[f"{year}-{year - 1999:02}", f"Q{n}", year / 7 + n] for year in YEARS for n in range(1, 5)]
    text = text_of([["Year", "Quarter", "gdp"], *rows])
    with pytest.raises(Unclear, match=r"'Q1' in cell B2.*financial year") as refusal:
        read_text(text)
    assert read_text(text, **dict(refusal.value.remedy.changes)).names == ("Q1", "Q2", "Q3", "Q4")


def test_a_series_that_looks_like_years_dates_nothing():
    text = text_of([["Use", "Price"], *([1400 + 10 * step, step + 0.5] for step in range(15))])
    with pytest.raises(Unclear, match=r"'Use' in column A.*1400 to 1540"):
        read_text(text)
    assert read_text(text, date_column="none").names == ("Use", "Price")
    assert labels(read_text(text.replace("Use", "Year")))[0] == "1400"


@pytest.mark.parametrize("weekday", range(7))
def test_weeks_numbered_by_any_weekday_run_on(weekday):
    days = [datetime.date(2012, 1, 2) + datetime.timedelta(weekday, weeks=step) for step in range(400)]
    rows = [[day.year, (day.timetuple().tm_yday + 6) // 7, step + 0.5] for step, day in enumerate(days)]
    table = read_text(text_of([["Year", "Week", "price"], *rows]))
    assert table.values[:, 0].tolist() == [row[2] for row in rows]
    assert set(np.diff(table.dates).astype(int)) == {7}
    assert table.dates[0] == np.datetime64("2012-01-02")


def test_a_week_53_in_every_year_is_kept():
    rows = [[year, week, year + week / 100] for year in YEARS for week in range(1, 54)]
    table = read_text(text_of([["Year", "Week", "price"], *rows]))
    assert table.values[:, 0].tolist() == [row[2] for row in rows]
    assert table.frequency == "weekly" and noted(table, "counted from 1 January")


@pytest.mark.parametrize(
    "form",
    [
        "{0:%d/%m/%Y %H:%M:%S} (CET) - {1:%d/%m/%Y %H:%M:%S} (CET)",
        "{0:%d.%m.%Y %H:%M} - {1:%H:%M}",
        "{0:%Y-%m-%dT%H:%MZ}/{1:%Y-%m-%dT%H:%MZ}",
        "{0:%d-%m-%Y}\t{0:%H}\xa0-\xa0{1:%H}",
        "{0:%Y-%m-%d}\t{0:%H}-{1:%H}",
    ],
)
def test_a_span_of_hours_belongs_to_the_day_on_which_it_starts(form):
    times = [datetime.datetime(2021, 5, 3) + datetime.timedelta(hours=hour) for hour in range(73)]
    rows = [[form.format(*times[hour : hour + 2]), hour] for hour in range(72)]
    text = text_of([["When" + "\tSlot" * form.count("\t"), "Price"], *rows])
    order = "dmy" if "%d-%m" in form else None  # three days alone cannot tell
    with pytest.raises(Question, match="times of day"):
        read_text(text, date_order=order)
    expected = {"2021-05-03": 11.5, "2021-05-04": 35.5, "2021-05-05": 59.5}
    assert series(read_text(text, date_order=order, duplicates="average")) == {"Price": expected}


@given(st.sets(st.integers(0, 59), min_size=2), st.sampled_from(["month", "week"]), st.booleans())
def test_no_pattern_of_holes_changes_the_calendar_or_loses_a_value(present, unit, long):
    days = np.datetime64("2015-01") + np.arange(60) + np.timedelta64(14, "D")
    days = days if unit == "month" else np.datetime64("2015-01-02") + 7 * np.arange(60)
    if long:
        rows = [[day, key, n + 0.5] for n, day in enumerate(days) for key in ["full", "sparse"][: 1 + (n in present)]]
        rows = [["date", "market", "price"], *rows]
    else:
        rows = [
            ["date", "full", "sparse"],
            *([d, n + 0.5, n + 0.5 if n in present else ""] for n, d in enumerate(days)),
        ]
    table = read_text(text_of(rows))
    assert (table.frequency, len(table.dates)) == (f"{unit}ly", 60)
    assert table.values[sorted(present), 1].tolist() == [n + 0.5 for n in sorted(present)]


def test_ages_are_not_months():
    table = read_text(text_of([["Year", *range(1, 16)], *([year, *(n + 0.5 for n in range(15))] for year in YEARS)]))
    assert (table.frequency, len(table.names)) == ("annual", 15)


def test_quarters_across_may_be_numbered_and_named():
    parts = ["Q1 Sep-Nov", "Q2 Dec-Feb", "Q3 Mar-May", "Q4 Jun-Aug", "MY Sep-Aug"]
    rows = [[market, year, *(year - 1990 + n / 4 for n in range(5))] for market in MARKETS for year in YEARS]
    read = series(read_text(text_of([["Market", "Year", *parts], *rows])))["South port"]
    assert (len(read), read["2001 Q4"], read["2002 Q3"]) == (20, 11.0, 11.75)


FRIDAYS = [datetime.date(2015, 1, 2) + datetime.timedelta(weeks=step) for step in range(160)]


@pytest.mark.parametrize("form", ["%G-%V", "%G%V", "%V/%G", "%Y\t%W", "%Y-W%U"])
def test_weeks_without_a_letter_or_from_zero_go_by_their_mondays(form):
    rows = [[day.strftime(form), step + 0.5] for step, day in enumerate(FRIDAYS)]
    table = read_text(text_of([["Year\t" * ("\t" in form) + "Week", "price"], *rows]))
    assert series(table) == {"price": {str(day - datetime.timedelta(4)): n + 0.5 for n, day in enumerate(FRIDAYS)}}


def test_years_by_weeks_are_one_weekly_series():
    values = {day.isocalendar()[:2]: step + 0.5 for step, day in enumerate(FRIDAYS)}
    rows = [[year, *(values.get((year, week), "") for week in range(1, 54))] for year in range(2015, 2019)]
    table = read_text(text_of([["Year", *(f"Week {week}" for week in range(1, 54))], *rows]))
    assert series(table) == {"Value": {str(day - datetime.timedelta(4)): n + 0.5 for n, day in enumerate(FRIDAYS)}}


@pytest.mark.parametrize("days", [(15, 1), (12, 12), (None, None)])
def test_markets_visited_on_their_own_days_stay_monthly_and_apart(days):
    months = {"full": range(36), "sparse": (0, 2, 7, 9, 20)}
    rows = [
        [f"{2015 + n // 12}-{n % 12 + 1:02}-{day or 12 + (n + len(key)) % 5:02}", key, n + len(key) / 10]
        for day, key in zip(days, months, strict=True)
        for n in months[key]
    ]
    expected = {key: {f"{2015 + n // 12}-{n % 12 + 1:02}": n + len(key) / 10 for n in months[key]} for key in months}
    assert series(read_text(text_of([["date", "place", "price"], *rows]))) == expected


def test_a_crop_year_whose_start_cannot_be_told_is_not_guessed_silently():
    rows = [[f"{year}/{year - 1999:02}", *(n + 0.5 for n in range(12))] for year in YEARS]
    with pytest.raises(Unclear, match=r"'2001/02'.*not in order"):
        read_text(text_of([["Year", *sorted(MONTHS)], *rows]))
    assert noted(read_text(text_of([["Year", *MONTHS], *rows])), "'2001/02'", "first of the two")
