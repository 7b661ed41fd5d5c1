"""Real downloads, which are not part of the project, against the figures recorded beside them."""

import csv

import numpy as np

from engine.data.periods import parse_period
from engine.data.reader import read


def test_every_download_gives_its_recorded_figures(shared_data):
    folder = shared_data / "downloads"
    with (folder / "expected.tsv").open(encoding="utf-8", newline="") as stream:
        records = list(csv.DictReader(stream, delimiter="\t"))
    assert records
    for record in records:
        table = read(folder / record["file"])
        rows = np.flatnonzero(~np.isnan(table.values[:, 0]))
        assert len(rows) == int(record["values_in_first_series"]), record["file"]
        for end, row in (("first", rows[0]), ("last", rows[-1])):
            assert table.dates[row] == parse_period(record[f"{end}_value_date"], table.frequency)[0], record["file"]
            assert table.values[row, 0] == float(record[f"{end}_value"]), record["file"]
        # The recorded count is of the first sheet only, where a workbook has two.
        assert len(table.names) == int(record["n_series"]) + ("two_sheets" in record["file"]), record["file"]
