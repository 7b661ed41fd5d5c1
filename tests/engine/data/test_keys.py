"""What tells the series of a table apart: keys typed in two ways, units, stems, and rows that are no headings."""

import pytest

from engine.data.reader import read
from tests.engine.data.helper import noted, read_text, series, write_workbook

YEARS = range(2001, 2013)


def long_table(key_in_2005):
    keys = (
        (year, key_in_2005 if (year, key) == (2005, "St Denis") else key)
        for year in YEARS
        for key in ("St Denis", "Lyon")
    )
    return "year\tmarket\tprice\n" + "\n".join(f"{year}\t{key}\t{year / 8}" for year, key in keys)


@pytest.mark.parametrize("typed", ["ST DENIS", "St. Denis", "St Denis.", "St-Denis", "St Dénis"])
def test_a_key_typed_another_way_leaves_no_hole(typed):
    table = read_text(long_table(typed))
    assert series(table) == {key: {str(year): year / 8 for year in YEARS} for key in ("St Denis", "Lyon")}
    assert noted(table, f"'{typed}' (row 10) as 'St Denis'")


def test_a_misspelled_key_is_pointed_out():
    assert noted(read_text(long_table("St Dennis")), "'St Dennis'", "row 10", "misspelled")


@pytest.mark.parametrize("keys", [("m", "M"), ("size 1.5", "size 15"), ("age <5", "age >5")])
def test_keys_that_mean_different_things_stay_apart(keys):
    rows = [f"{year}\t{key}\t{year / 8}" for year in YEARS for key in keys if keys[0] == "m" or key == keys[year % 2]]
    assert set(read_text("\n".join(["year\tseries\tprice", *rows])).names) == set(keys)


def test_sheets_whose_headings_differ_in_case_are_one_table(tmp_path):
    heads = {2019: "Price", 2020: "PRICE"}
    sheets = {str(y): [["Month", head], *([f"{y}-{m:02}", m] for m in range(1, 13))] for y, head in heads.items()}
    assert read(write_workbook(tmp_path / "a.xlsx", sheets)).values.shape == (24, 1)


@pytest.mark.parametrize("units", [("head", "tonnes"), ("1000 Head", "1000 US$"), ("KG", "90 KG")])
@pytest.mark.parametrize("change", [2006, 2012])
def test_a_change_of_unit_is_never_spliced(units, change):
    rows = [f"{area}\t{year}\t{units[year >= change]}\t{year / 8}" for area in ("North", "South") for year in YEARS]
    found = series(read_text("\n".join(["Area\tYear\tUnit\tValue", *rows])))
    assert list(found[f"North/{units[1]}"]) == [str(year) for year in range(change, YEARS.stop)]


def test_a_unit_is_named_with_what_it_measures():
    kinds = (("5608", "Imports", "head"), ("5610", "Imports", "t"), ("5622", "Import bill", "1000 USD"))
    rows = [
        "\t".join([area, *kind, str(y), str(y / 8)]) for area in ("North", "South") for kind in kinds for y in YEARS
    ]
    table = read_text("\n".join(["Area\tElement Code\tElement\tUnit\tYear\tValue", *rows]))
    assert table.names[:3] == ("North/Imports/head", "North/Imports/t", "North/Import bill/1000 USD")


@pytest.mark.parametrize("stems", [("abr", "gii"), ("x", "y"), ("mar", "set", "gdp", "pop")])
def test_a_stem_that_spells_a_period_is_a_stem(stems):
    head = ["iso3", "country", *(f"{stem}_{year}" for stem in stems for year in YEARS)]
    values = [str(place + year / 8) for place in range(len(stems)) for year in YEARS]
    table = read_text("\n".join(map("\t".join, [head, ["NOR", "Norway", *values], ["PER", "Peru", *values]])))
    for place, stem in enumerate(stems):
        assert series(table)[f"Peru (PER) {stem}"] == {str(year): place + year / 8 for year in YEARS}
    assert dict(table.aliases)[f"PER {stems[0]}"] == f"Peru (PER) {stems[0]}"


@pytest.mark.parametrize("odd", ["1\t5\t6", "1000\t\t6", "730\t\t", "Total\t5\t6"])
def test_a_row_with_an_odd_date_heads_nothing(odd):
    rows = [f"{land}\t{row}" for land in ("Peru", "Chad") for row in (odd, *(f"{y}\t{y / 8}\t{y % 7}" for y in YEARS))]
    table = read_text("\n".join(["country\tyear\tgdp\tpop", *rows]))
    assert table.names == ("Peru gdp", "Peru pop", "Chad gdp", "Chad pop")
    assert series(table)["Chad gdp"] == {str(year): year / 8 for year in YEARS}


def read_rows(*rows):
    return read_text("\n".join("\t".join(map(str, row)) for row in rows))


@pytest.mark.parametrize("heading", ["Unit of measurement", "cur_name", "Price unit"])
def test_a_unit_is_known_under_a_longer_heading(heading):
    rows = ([year, area, "old" if year < 2006 else "new", year / 8] for area in ("North", "South") for year in YEARS)
    assert min(series(read_rows(["year", "area", heading, "price"], *rows))["South/new"]) == "2006"


def test_rows_without_a_value_or_a_currency_start_no_series():
    rows = ([year, *((year / 8, "EUR") if year < 2009 else ("-", ""))] for year in YEARS)
    assert read_rows(["year", "Price", "Currency"], *rows).names == ("Price",)


def test_keys_within_keys_may_each_be_written_once():
    keys = [(crop, town) for crop in ("Barley", "Oats") for town in ("Lyon", "Metz")]
    rows = (
        [crop * ((town, year) == ("Lyon", 2001)), town * (year == 2001), year, place + year / 8]
        for place, (crop, town) in enumerate(keys)
        for year in YEARS
    )
    expected = {"/".join(key): {str(y): place + y / 8 for y in YEARS} for place, key in enumerate(keys)}
    assert series(read_rows(["Crop", "Town", "Year", "Price"], *rows)) == expected


def test_one_code_for_two_columns_of_words_gives_way_to_them():
    keys = [(f"{18 + i}_{51 + j}", a, b) for i, a in enumerate(("Lyon", "Metz")) for j, b in enumerate(("Rye", "Oats"))]
    table = read_rows(["year", "sn", "town", "crop", "price"], *([y, *key, y / 8] for key in keys for y in YEARS))
    assert dict(table.aliases)["19_51"] == "Metz/Rye"


def test_the_date_of_a_revision_is_no_series():
    rows = ([area, y, min(y + 2, 2012), 7 * (y > 2005), y / 8] for area in ("North", "South") for y in YEARS)
    assert read_rows(["Country", "Year", "Calendar_Year", "Month", "Value"], *rows).names == ("North", "South")


def test_columns_of_flags_in_a_wide_table_raise_no_alarm():
    head = ["Area", *(f"Y{year}{flag}" for year in YEARS for flag in ("", "F"))]
    table = read_rows(head, *([area, *(cell for y in YEARS for cell in (y / 8, "A"))] for area in ("North", "South")))
    assert (series(table)["South"], table.notes) == ({str(year): year / 8 for year in YEARS}, ())


def test_countries_over_their_codes_name_the_series():
    rows = ([year, year / 8, year / 7, year / 6] for year in YEARS)
    table = read_rows(["GDP per head", "Peru", "Chad", "Norway"], ["year", "PER", "TCD", "NOR"], *rows)
    assert dict(table.aliases)["TCD"] == "Chad (TCD)"


def test_a_row_of_tags_names_nothing_though_a_column_was_added():
    tags, rows = ["#date", "#value", "#value+usd", "mine"], ([y, y / 8, y / 7, y / 6] for y in YEARS)
    assert read_rows(["date", "price", "usd", "added"], tags, *rows).names[:2] == ("price", "usd")
