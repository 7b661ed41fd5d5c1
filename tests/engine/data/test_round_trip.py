"""A table written in random combinations of forms comes back the same; and no text at all breaks the reader."""

import csv
import gzip
import io
import re
from contextlib import suppress

import numpy as np
import pandas as pd
from babel.dates import format_date
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from engine.data.questions import Question
from engine.data.reader import read
from engine.support.errors import InputError
from tests.engine.data.helper import read_text, write_workbook
from tests.engine.data.writers import program_file, zipped

NAMES = ["Öl", "Gold, fine", "US rate"]
GERMAN = ["Jan", "Feb", "Mrz", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
DAY_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y", "%b %d, %Y", "%Y%m%d", "%d-%b-%y", "{serial}"]
DAY_FORMS += ["{stata}", "{spss}", "%Y年%m月%d日", "{era}.%m.%d", "%d {local} %Y"]
CALENDARS = {
    "daily": ("B", DAY_FORMS),
    "weekly": ("W-FRI", DAY_FORMS),
    "monthly": ("MS", [*DAY_FORMS, "%Y-%m", "%YM%m", "%b-%y", "%Y.%m", "%Y%m", "{german} %Y", "%Y|%m", "%Y|%B"]),
    "quarterly": ("QS", [*DAY_FORMS, "%Y Q{q}", "%Yq{q}", "Q{q} %Y", "%Y:{q}", "%Y.{q}", "%Y|Q{q}"]),
    "annual": ("YS", ["%Y", "%Y-12-31", "31/12/%Y", "%Y [YR%Y]"]),
}
CALENDARS["monthly"][1].extend(["{local} %Y", "%Y|{local}", "%Y년 {month}월", "{era}年{month}月"])
CALENDARS["quarterly"][1].extend(["%Y年第{q}四半期", "%Y/ {month}- {third}.", "%Y.{q}/4"])
CALENDARS["annual"][1].extend(["%Y年", "{era}年"])
PACKINGS = [bytes, bytes, gzip.compress, lambda content: zipped({"table.csv": content, "readme.pdf": "%PDF"})]
NUMBER_FORMS = [
    lambda value: f"{value:.2f}",
    lambda value: f"{value:.2f}".replace(".", ","),
    lambda value: f"{value:,.2f}",
    lambda value: f"{value:,.2f}".translate(str.maketrans(".,", ",.")),
    lambda value: f"{value:,.2f} €".replace(",", "\xa0").replace(".", ","),
    lambda value: f"{value:.2f}%",
    lambda value: f"{value:.2f} p",
    lambda value: f"({-value:.2f})" if value < 0 else f"${value:.2f}",
]


def date_cells(day, form, language):
    def since(epoch):
        return day.toordinal() - pd.Timestamp(epoch).toordinal()

    era = f"S{day.year - 1925}" if day.year < 1989 else f"H{day.year - 1988}"
    words = {"german": GERMAN[day.month - 1], "local": format_date(day, "LLLL", locale=language), "era": era}
    counts = {"serial": since("1899-12-30"), "stata": since("1960"), "spss": 86400 * since("1582-10-14")}
    spelt = re.sub("%[A-Za-z]", lambda code: day.strftime(code[0]), form)  # Windows' strftime is not for every script
    return spelt.format(q=day.quarter, month=day.month, third=day.month + 2, **words, **counts).split("|")


def arranged(layout, dates, cells):
    heads = ["Date"] if len(dates[0]) == 1 else ["Year", "Period"]
    if layout == "long":
        body = [[name, *date, row[i]] for i, name in enumerate(NAMES) for date, row in zip(dates, cells, strict=True)]
        return [["Series", *heads, "Value"], *body]
    if layout == "blocks":
        head = [cell for name in NAMES for cell in (*heads, name, "")]
        return [
            head,
            *([c for value in row for c in (*date, value, "")] for date, row in zip(dates, cells, strict=True)),
        ]
    pairs = [(heads, NAMES), *zip(dates, cells, strict=True)]
    rows = [[*row, *date] if layout == "date last" else [*date, *row] for date, row in pairs]
    return [list(column) for column in zip(*rows, strict=True)] if layout == "across" else rows


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 2**32))
def test_a_table_survives_any_combination_of_forms(tmp_path, seed):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    frequency = pick(*CALENDARS)
    rule, forms = CALENDARS[frequency]
    form = pick(*forms)
    earliest, latest = (1970, 1980) if form == "{stata}" else (1950, 2010)
    start = f"{random.integers(earliest, latest)}-{random.integers(1, 13)}"
    days = pd.date_range(start, periods=random.integers(26, 50), freq=rule)
    values = random.normal(scale=pick(5, 3000, 10**6), size=(len(days), 3)).round(2) + 0.0
    values[random.random(values.shape) < 0.05] = np.nan
    number, missing = pick(*NUMBER_FORMS), pick("", ".", ":", "..", "NA", "ND", "null", "#N/A")
    step, language = pick(1, -1), pick("id", "hr", "tr", "uk", "lt", "el", "sw")
    cells = [[missing if np.isnan(value) else number(value) for value in row] for row in values[::step]]
    layout = pick("plain", "date last", "across", "long", "blocks")
    rows = arranged(layout, [date_cells(day, form, language) for day in days[::step]], cells)
    if pick(True, False):
        rows.insert(random.integers(2, len(rows)), [])
    above = pick([], [["Prices and rates"], []], [["Source:", "A survey"], ["Updated:", "2024-05-06"], []])
    indent = pick([], [""])
    rows = [indent + row for row in above + rows + pick([], [[], ["1) Figures for 2020 are provisional."]])]
    if pick(True, False, False, False):
        path = write_workbook(tmp_path / "table.xlsx", {"About": [["Notes"]], "Data": rows})
    else:
        text = io.StringIO()
        quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        csv.writer(text, delimiter=pick(*",;\t|"), lineterminator=pick("\n", "\r\n", "\r"), quoting=quoting).writerows(
            rows
        )
        path = tmp_path / "table.csv"
        legacy = "cp1252" if form.isascii() and not re.search("local|era", form) else "utf-8"
        path.write_bytes(pick(*PACKINGS)(text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", legacy))))

    try:
        table = read(path)
    except Question as question:  # day numbers may fit two programs; the right one must be on offer
        meant = {"{serial}": "excel", "{stata}": "stata"}[form]
        assert meant in dict(question.answers)
        table = read(path, date_numbers=meant)
    assert (table.names, table.frequency) == (tuple(NAMES), frequency), (layout, form)
    assert np.array_equal(table.dates, days.to_numpy("datetime64[D]")), (layout, form)
    assert np.array_equal(table.values, values, equal_nan=True), (layout, form)


@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 2**32), st.sampled_from(["gdt", "wf1", "wf2", "sav", "zsav", "sas7bdat", "rds", "RData"]))
def test_a_table_survives_the_files_of_other_programs(tmp_path, seed, kind):
    random = np.random.default_rng(seed)
    rule = random.choice([rule for rule, _ in CALENDARS.values()])
    days = pd.date_range(str(random.integers(1900, 2010)), periods=random.integers(5, 40), freq=rule)
    values = random.normal(scale=3000, size=(len(days), 2))
    values[1:][random.random(len(days) - 1) < 0.1, 0] = np.nan
    table = read(program_file(tmp_path / f"a.{kind}", days, dict(zip("ab", values.T.tolist(), strict=True))))
    assert np.array_equal(table.dates, days.to_numpy("datetime64[D]"))
    assert np.array_equal(table.values, values, equal_nan=True)


CELLS = st.sampled_from(
    [
        *["", "", "date", "year", "month", "value", "key", "a", "b", "Jan", "Q2", "NA", '"', "Total", "1", "2", "3"],
        *[
            "1.5",
            "1,234",
            "-999",
            "2000",
            "2001",
            "2002",
            "2000-01",
            "2000-02",
            "2000Q1",
            "1/2/03",
            "2/2/03",
            "13/2/2003",
        ],
        *["2000-01-03", "2000-01-04", "2000-01-10", "44000", "2000.5"],
        *["19724", "-5", "H31.4.1", "96年", "1月", "4- 6.", "a_2001", "a_2002", "a_2003", "#N/A", "2000-01-03 08:00"],
    ]
)
OVERRIDES = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["columns", "rows", "long"]),
        "header_row": st.integers(0, 4),
        "date_column": st.sampled_from(["A", "B", "A+B", "A+B+C", "none", "date", ""]),
        "date_order": st.sampled_from(["dmy", "mdy", "ymd"]),
        "date_numbers": st.sampled_from(["stata", "months", "spss", "none"]),
        "duplicates": st.just("average"),
        "mixed": st.sampled_from(["average", "last"]),
    },
)


@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=8), st.sampled_from(",;\t "), st.one_of(st.just({}), OVERRIDES))
def test_any_grid_gives_a_sound_table_or_a_refusal(rows, separator, overrides):
    with suppress(InputError):
        table = read_text("\n".join(map(separator.join, rows)), **overrides)
        assert table.values.shape == (len(table.dates), len(set(table.names) - {""}))
        assert (np.diff(table.dates).astype(int) > 0).all()
        assert not np.isinf(table.values).any()
