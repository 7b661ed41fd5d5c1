import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.numbers.cells import parse_number
from engine.data.numbers.column import read_numbers
from engine.data.questions import Question
from tests.engine.data.helper import noted, read_text


def table_of(cells, separator="\t", **overrides):
    lines = [f'{2000 + i}{separator}"{cell}"' for i, cell in enumerate(cells)]
    return read_text("\n".join([f"year{separator}x", *lines]), **overrides)


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "1,234.5": 1234.5,
        "1.234,5": 1234.5,
        "1 234,5": 1234.5,
        "1\u202f234,5": 1234.5,
        "1'234.5": 1234.5,
        "12,34,567.5": 1234567.5,
        "1.234.567": 1234567,
        "0,123": 0.123,
        "$1,234.50": 1234.5,
        "-$2.5": -2.5,
        "2,5 €": 2.5,
        "USD 2.5": 2.5,
        "(2.5)": -2.5,
        "($2.5)": -2.5,
        "2.5-": -2.5,
        "−2.5": -2.5,
        "-0.86%": -0.86,
        "2,5 %": 2.5,
        "154.25K": 154250,
        "1.1B": 1.1e9,
        "1,5E-03": 0.0015,
        "2.93 p": 2.93,
        "2.93 bep": 2.93,
        "2.93 b": 2.93,
        "2.93(r)": 2.93,
        "2.93*": 2.93,
        "12.5¹": 12.5,
        "'2.5": 2.5,
        "１２.５": 12.5,
    }.items(),
)
def test_ways_to_write_a_number(text, value):
    assert table_of([text, text]).values[0, 0] == value


@pytest.mark.parametrize("mark", [".", ":", "..", "...", "NA", "ND", "null", "#N/A", "#N/A N/A", "n.a.", ": c", ""])
def test_missing_marks_are_missing_without_a_note(mark):
    table = table_of(["1.5", mark, "2.5"])
    assert np.array_equal(table.values[:, 0], [1.5, np.nan, 2.5], equal_nan=True)
    assert table.notes == ()


@pytest.mark.parametrize(
    "word", ["closed", "about 12", "inf", "1_000", "1e999", "#DIV/0!", "1,5", "1,512", "5m", "1-2"]
)
def test_a_stray_is_reported_with_its_cell_and_the_column_stays_numeric(word):
    table = table_of(["1.5", word, "2.5", "3.5"])
    assert np.array_equal(table.values[:, 0], [1.5, np.nan, 2.5, 3.5], equal_nan=True)
    assert noted(table, f"B3 '{word}'")


def test_a_percent_sign_on_only_some_cells_is_reported():
    assert noted(table_of(["0.05", "5%", "0.06"]), "percent sign", "'x'")
    assert not table_of(["4%", "5%", ""]).notes


def test_a_neighbour_settles_the_mark():
    assert read_text("year\ta\tb\n2000\t1.234\t0,5\n2001\t2.345\t0,6").values[0].tolist() == [1234, 0.5]
    assert read_text("year\ta\tb\n2000\t1.234\t0.5\n2001\t2.345\t0.6").values[0].tolist() == [1.234, 0.5]


@pytest.mark.parametrize(
    ("cells", "separator"), [(["1,234", "1,301"], "\t"), (["1.234", "1.301"], ";"), (["1.234", "987"], "\t")]
)
def test_a_mark_that_nothing_settles_is_asked_for(cells, separator):
    with pytest.raises(Question, match=r"B2.*--decimal point.*--decimal comma"):
        table_of(cells, separator)
    assert {table_of(cells, separator, decimal=mark).values[0, 0] for mark in ("point", "comma")} == {1.234, 1234}


@pytest.mark.parametrize(("separator", "value"), [(",", 1234), (";", 1.234)])
def test_the_separator_suggests_the_mark_and_a_note_says_so(separator, value):
    table = table_of(["1,234", "1,301"], separator)
    assert table.values[0, 0] == value
    assert noted(table, "--decimal")


def test_codes_for_missing_values_count_only_where_the_file_declares_them():
    body = "year,x\n2000,1.5\n2001,-99.99\n2002,2.5"
    assert math.isnan(read_text("Gaps are shown as -99.99 here.\n\n" + body).values[1, 0])
    assert read_text(body).values[1, 0] == -99.99
    assert noted(read_text(body), "-99.99", "read as a number")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives_to_the_last_bit(number):
    assert parse_number(repr(number), "point") == number
    assert read_numbers([repr(number).replace(".", ",")], "comma").values[0] == number


@settings(max_examples=500)
@given(
    st.one_of(st.text("0123456789.,-+eE %$()'Kp_٣²", max_size=9), st.text(max_size=6)),
    st.sampled_from(["point", "comma"]),
)
def test_any_text_gives_a_finite_number_a_gap_or_a_stray(text, mark):
    slow, column = parse_number(text.strip(), mark), read_numbers([text.strip()], mark)
    assert not np.isinf(column.values).any()
    if slow is not None:
        assert np.array_equal(column.values, [slow], equal_nan=True)
        assert not column.strays
