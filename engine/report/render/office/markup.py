"""A chart as DrawingML (ECMA-376, part 1, section 21.2), the same in a workbook and in a Word file.

Every series holds a copy of its values: Protected View, mail previews and phones draw from that, not from the cells.
"""

import math
from collections.abc import Callable, Sequence
from html import escape

from engine.report.elements.scales import height_of_rows
from engine.report.render.office.axes import SharedAxis, ValueAxis
from engine.report.render.office.basics import INK, MUTED, RULE, chart_text
from engine.report.render.office.chart import Chart, Shape, Trace

# Puts a titled column of values, in a number format, on a sheet, and returns its address.
Store = Callable[[str, Sequence[float] | Sequence[str], str], str]

_SCHEMAS = "http://schemas.openxmlformats.org"
CHART_NAMESPACE = f"{_SCHEMAS}/drawingml/2006/chart"
_NO_LINE = "<a:ln><a:noFill/></a:ln>"
_FONT = '<a:latin typeface="Calibri"/>'
_X, _Y = 1, 2  # the axes' ids


def chart_xml(chart: Chart, store: Store, legend: bool = True, workbook_id: str = "") -> bytes:
    """`workbook_id` is the relationship that leads to the cells, where they are in a file of their own."""
    series = [(trace.shape is Shape.AREA, _series(chart, number, store)) for number, trace in enumerate(chart.traces)]
    areas, lines = ("".join(text for is_area, text in series if is_area == wanted) for wanted in (True, False))
    plain, axes = _set(varyColors=0), _set(axId=_X) + _set(axId=_Y)
    if isinstance(chart.x_axis, ValueAxis):
        plot = _tag("scatterChart", _set(scatterStyle="lineMarker"), plain, lines, axes)
    else:
        plot = _tag("areaChart", _set(grouping="stacked"), plain, areas, axes) * bool(areas)
        plot += _tag("lineChart", _set(grouping="standard"), plain, lines, _set(marker=1), axes)
    unlisted = (_tag("legendEntry", _set(idx=at, delete=1)) for at, each in enumerate(chart.traces) if not each.listed)
    key = _tag("legend", _set(legendPos="b"), *unlisted, _set(overlay=0), _small_text())
    body = _tag(
        "chart",
        _title(chart.title, 900, bold=True),
        _set(autoTitleDeleted=0),
        _tag("plotArea", _layout(chart), plot, _x_axis(chart), _y_axis(chart)),
        key * (legend and any(trace.listed for trace in chart.traces)),
        _set(plotVisOnly=0, dispBlanksAs="gap"),
    )
    source = f'<c:externalData r:id="{workbook_id}">{_set(autoUpdate=0)}</c:externalData>' * bool(workbook_id)
    return (
        f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?><c:chartSpace xmlns:c="{CHART_NAMESPACE}" '
        f'xmlns:a="{_SCHEMAS}/drawingml/2006/main" xmlns:r="{_SCHEMAS}/officeDocument/2006/relationships">'
        f"{_set(date1904=0, roundedCorners=0)}{body}{_tag('spPr', _fill('FFFFFF'), _NO_LINE)}{source}</c:chartSpace>"
    ).encode()


def _series(chart: Chart, number: int, store: Store) -> str:
    trace, axis = chart.traces[number], chart.x_axis
    start = _set(idx=number, order=number) + _tag("tx", _tag("v", escape(chart_text(trace.label))))
    x_title = chart.x_label or "Date"
    if isinstance(axis, ValueAxis):
        x = _tag("xVal", _numbers(store, x_title, trace.x.tolist()))
    elif axis.labels:
        store(x_title, axis.labels, "@")
        sparse = ["" if at % axis.step else label for at, label in enumerate(axis.labels)]  # LibreOffice skips none
        x = _tag("cat", _texts(store, "Labels of the axis", sparse))
    else:
        x = _tag("cat", _numbers(store, x_title, axis.grid.tolist(), "yyyy\\-mm\\-dd"))
    title = f"{chart.title}: {trace.label}" + " (height)" * bool(trace.opacity)
    y = _tag("yVal" if isinstance(axis, ValueAxis) else "val", _numbers(store, title, trace.y.tolist()))
    if trace.shape is Shape.AREA:
        fill = _fill(trace.colour, trace.opacity) if trace.opacity else "<a:noFill/>"
        return _tag("ser", start, _tag("spPr", fill, _NO_LINE), x, y)
    if trace.shape is Shape.NAMES:
        unseen = _tag("spPr", _NO_LINE) + _tag("marker", _set(symbol="none"))
        return _tag("ser", start, unseen, _point_labels(chart.row_labels), x, y, _set(smooth=0))
    dots = _set(symbol="circle", size=5) + _tag("spPr", _fill(trace.colour), _NO_LINE)
    marker = _tag("marker", dots if trace.shape is Shape.POINTS else _set(symbol="none"))
    bar = _set(
        errDir="y", errBarType="plus", errValType="fixedVal", noEndCap=1, val=chart.y_axis.high - chart.y_axis.low
    )
    upright = _tag("errBars", bar, _stroke_of(trace)) * (trace.shape is Shape.UPRIGHT)
    return _tag("ser", start, _stroke_of(trace), marker, upright, x, y, _set(smooth=0))


def _point_labels(texts: Sequence[str]) -> str:
    def shown(value: int) -> str:
        return _set(showLegendKey=0, showVal=value, showCatName=0, showSerName=0, showPercent=0, showBubbleSize=0)

    def label(at: int, text: str) -> str:
        run = f'<a:r><a:rPr sz="800">{_fill(INK)}{_FONT}</a:rPr><a:t>{escape(chart_text(text))}</a:t></a:r>'
        rich = _tag("rich", f'<a:bodyPr wrap="none"/><a:p>{run}</a:p>')
        return _tag("dLbl", _set(idx=at), _tag("tx", rich), _set(dLblPos="l"), shown(1))

    return _tag("dLbls", *(label(at, text) for at, text in enumerate(texts)), _small_text(), shown(0))


def _layout(chart: Chart) -> str:
    """Left to Office, unless room must be kept for the names of rows."""
    if not chart.row_labels:
        return "<c:layout/>"
    left, line = 0.04 + 0.0105 * max(map(len, chart.row_labels)), 13 / height_of_rows(len(chart.row_labels))
    place = {"x": left, "y": 2 * line, "w": 0.96 - left, "h": 1 - 5.2 * line}
    rounded = {name: round(share, 4) for name, share in place.items()}
    return _tag("layout", _tag("manualLayout", _set(layoutTarget="inner", xMode="edge", yMode="edge", **rounded)))


def _y_axis(chart: Chart) -> str:
    axis = chart.y_axis
    if not chart.row_labels:
        return _value_axis(axis, _Y)
    hidden = _axis(_Y, _set(max=axis.high, min=axis.low), "", "General", hidden=True)
    return _tag("valAx", hidden, _set(crossBetween="midCat"))


def _numbers(store: Store, title: str, values: Sequence[float], style: str = "General") -> str:
    points = (
        f'<c:pt idx="{at}"><c:v>{value:.15g}</c:v></c:pt>' for at, value in enumerate(values) if math.isfinite(value)
    )
    cache = _tag("numCache", _tag("formatCode", escape(style)), _set(ptCount=len(values)), *points)
    return _tag("numRef", _tag("f", escape(store(title, values, style))), cache)


def _texts(store: Store, title: str, labels: Sequence[str]) -> str:
    points = (f'<c:pt idx="{at}"><c:v>{escape(label)}</c:v></c:pt>' for at, label in enumerate(labels) if label)
    cache = _tag("strCache", _set(ptCount=len(labels)), *points)
    return _tag("strRef", _tag("f", escape(store(title, labels, "@"))), cache)


def _x_axis(chart: Chart) -> str:
    axis, title = chart.x_axis, _title(chart.x_label, 800) if chart.x_label else ""
    if isinstance(axis, ValueAxis):
        return _value_axis(axis, _X, title)
    if axis.labels:
        skips = _set(auto=0, lblOffset=100, tickLblSkip=axis.step, tickMarkSkip=axis.step, noMultiLvlLbl=1)
        return _tag("catAx", _axis(_X, "", title, "General", marks="none"), skips)
    return _date_axis(axis, title)


def _date_axis(axis: SharedAxis, title: str) -> str:
    limits = _set(max=max(float(axis.grid[-1]), axis.start + 1), min=axis.start)
    steps = _set(auto=0, lblOffset=100, baseTimeUnit="days", majorUnit=axis.step, majorTimeUnit=axis.unit)
    return _tag("dateAx", _axis(_X, limits, title, axis.number_format), steps)


def _value_axis(axis: ValueAxis, number: int, title: str = "") -> str:
    grid = _tag("majorGridlines", _stroke("ECECEC", 0.5)) * (number == _Y)
    common = _axis(number, _set(max=axis.high, min=axis.low), grid + title, axis.number_format)
    return _tag("valAx", common, _set(crossBetween="midCat", majorUnit=axis.step))


def _axis(number: int, limits: str, extras: str, style: str, marks: str = "out", hidden: bool = False) -> str:
    return "".join(
        [
            _set(axId=number),
            _tag("scaling", _set(orientation="minMax"), limits),
            _set(delete=int(hidden), axPos="b" if number == _X else "l"),
            extras,
            f'<c:numFmt formatCode="{escape(style)}" sourceLinked="0"/>',
            _set(majorTickMark=marks, minorTickMark="none", tickLblPos="low"),
            _stroke(RULE, 0.75),
            _small_text(),
            _set(crossAx=_X + _Y - number, crosses="min"),
        ]
    )


def _title(text: str, size: int, bold: bool = False) -> str:
    look = f'sz="{size}" b="{int(bold)}">{_fill(INK)}{_FONT}'
    run = f"<a:r><a:rPr {look}</a:rPr><a:t>{escape(chart_text(text))}</a:t></a:r>"
    rich = _tag("rich", f"<a:bodyPr/><a:p><a:pPr><a:defRPr {look}</a:defRPr></a:pPr>{run}</a:p>")
    return _tag("title", _tag("tx", rich), _set(overlay=0))


def _small_text() -> str:
    font = f'<a:defRPr sz="800">{_fill(MUTED)}{_FONT}</a:defRPr>'
    return _tag("txPr", f'<a:bodyPr rot="0" vert="horz"/><a:p><a:pPr>{font}</a:pPr><a:endParaRPr lang="en-GB"/></a:p>')


def _stroke_of(trace: Trace) -> str:
    return _stroke(trace.colour, trace.width, trace.dashed)


def _stroke(colour: str, width: float, dashed: bool = False) -> str:
    dash = f'<a:prstDash val="{"dash" if dashed else "solid"}"/>'
    return _tag("spPr", f'<a:ln w="{round(width * 12700)}">{_fill(colour)}{dash}<a:round/></a:ln>')


def _fill(colour: str, opacity: float = 1.0) -> str:
    alpha = f'<a:alpha val="{round(opacity * 100_000)}"/>' * (opacity < 1)
    return f'<a:solidFill><a:srgbClr val="{colour}">{alpha}</a:srgbClr></a:solidFill>'


def _tag(name: str, *content: str) -> str:
    return f"<c:{name}>{''.join(content)}</c:{name}>"


def _set(**values: object) -> str:
    """Elements that hold only a value, in the order given, which the schema prescribes."""
    return "".join(f'<c:{name} val="{value}"/>' for name, value in values.items())
