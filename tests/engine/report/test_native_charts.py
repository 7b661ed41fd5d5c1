import zipfile

import numpy as np
import pytest
from lxml import etree
from openpyxl import load_workbook

from engine import write_report
from engine.data.table import Frequency
from engine.report.elements.blocks import Figure, days
from engine.report.render.office.axes import ValueAxis
from engine.report.render.office.chart import Shape, native_chart
from engine.report.render.office.markup import CHART_NAMESPACE
from tests.report_cases import results_of, shaded_panel

C = {"c": CHART_NAMESPACE}
STEPS = np.arange(101)


def test_every_series_carries_the_values_of_its_cells(tmp_path):
    write_report(results_of("one relation"), tmp_path / "out.xlsx", full=True)
    cells = load_workbook(tmp_path / "out.xlsx")["Chart data"]
    with zipfile.ZipFile(tmp_path / "out.xlsx") as archive:
        charts = [etree.fromstring(archive.read(name)) for name in archive.namelist() if "charts/chart" in name]
    assert charts[0].find(".//c:areaChart", C) is not None
    for chart in charts:
        assert set(chart.xpath("//c:varyColors/@val", namespaces=C)) == {"0"}
        references = chart.findall(".//c:numRef", C)
        labelled = chart.findall(".//c:cat/c:strRef", C)  # horizons, under the bands of the responses
        assert len(references) + len(labelled) == 2 * len(chart.findall(".//c:ser", C))
        for reference in references:
            column = [row[0] for row in cells[reference.findtext("c:f", namespaces=C).split("!")[1].replace("$", "")]]
            cached = {int(point.get("idx")): float(point[0].text) for point in reference.iterfind(".//c:pt", C)}
            assert list(cached) == [at for at, cell in enumerate(column) if cell.value is not None] != []
            if not column[0].is_date:
                np.testing.assert_allclose(list(cached.values()), [column[at].value for at in cached], rtol=1e-13)


@pytest.mark.parametrize(
    ("x", "frequency", "first_label"),
    [
        (days(np.datetime64("2020-01-01") + STEPS), Frequency.DAILY, None),
        (days(np.datetime64("1950-01") + STEPS), Frequency.MONTHLY, None),
        (days(np.datetime64("1890-01") + 3 * STEPS), Frequency.QUARTERLY, "1890 Q1"),
        (STEPS + 1.0, Frequency.UNDATED, "1"),
        (STEPS / 4, None, "0"),
    ],
)
def test_stacked_areas_add_up_to_each_ribbon_and_stretch(x, frequency, first_label):
    panel = shaded_panel(x)
    chart = native_chart(Figure("", [panel], frequency=frequency), panel)
    areas = [trace for trace in chart.traces if trace.shape is Shape.AREA]
    tops, axis = np.cumsum([each.y for each in areas], axis=0), chart.x_axis

    def shaded(step):
        at = np.abs(axis.grid - axis.position(x[[step]])).argmin()
        seen = [(each, top[at]) for each, top in zip(areas, tops, strict=True) if each.opacity and each.y[at]]
        return {each.label: (round(top - each.y[at], 9), round(top, 9)) for each, top in seen}

    assert shaded(5) == shaded(22) == shaded(97) == {"Weak": (-4, 4), "Broken": (-3, -1)}
    assert shaded(15) == {"Broken": (-3, -1)}
    assert shaded(50) == {}
    assert shaded(80) == {"Broken": (-3, -1), "Short": (1, 2)}
    assert [each.label for each in chart.traces if each.listed] == ["Weak", "Broken", "Short", "Line", "Date"]
    assert next(iter(axis.labels), None) == first_label


def test_an_axis_writes_billions_in_words():
    assert ValueAxis.around(0, 2.8e9).number_format.split(";")[0] == '0.0,,," bn"'
    assert ValueAxis.around(0, 2800).number_format == "0"
