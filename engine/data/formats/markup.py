"""Tables in HTML or in Excel's 2003 XML, which some statistical offices hand out under the name .xls."""

import re
from html.parser import HTMLParser

from engine.data.grid import Cell, Grid, cells_from_rows
from engine.data.limits import PARTS, TAGS, check_cells, check_count, check_extent, check_tables
from engine.data.numbers.cells import is_number
from engine.support.errors import InputError

FULL_VALUE = "sdval"  # LibreOffice's attribute; Excel's is x:num
_TEXT = re.compile(r">(?=\s*+[^<\s])")
_CELL = re.compile(r"<(?=(?:\w{1,9}:)?(?:td|th|cell)\b)", re.IGNORECASE)
_TAGS_TO_A_TEXT = 50  # enough for a sparse table with a style in every cell
_PIECE, _LONGEST_TAG, _LONGEST_SCRIPT, _MOST_ATTRIBUTES = 2**17, 2**19, 2**23, 1000
_OF_TABLES = ("table", "tr", "row", "td", "th", "cell")


def read_markup(text: str, full_values: bool = False) -> list[Grid]:
    """With `full_values`, a number is taken from its cell's attributes and not as it is shown."""
    check_count(tags := text.count("<") + text.count("&"), TAGS, "tags")
    texts = min(len(_TEXT.findall(text)), len(_CELL.findall(text)))
    check_count(tags - _TAGS_TO_A_TEXT * texts, PARTS, "tags that hold no data")
    parser = _Tables(full_values)
    try:
        parser.read(text)
    except (AssertionError, ValueError):  # the first is how the parser reports a malformed declaration
        raise InputError("This web page or XML file is damaged. Download the data again, as CSV or xlsx.") from None
    tables = [rows for rows in parser.tables if any(rows)]
    if not tables:
        raise InputError("This is a web page or XML file without a table. Download the data again, as CSV or xlsx.")
    check_cells(sum(len(rows) * max(map(len, rows)) for rows in tables))
    return [Grid(cells_from_rows(rows), f"Table {number}") for number, rows in enumerate(tables, start=1)]


class _Tables(HTMLParser):
    def __init__(self, full_values: bool) -> None:
        super().__init__()
        self._full_values, self._value, self._in_comment = full_values, "", False
        self.tables: list[list[list[Cell]]] = []
        self._earlier = self._width = 0
        self._spanned: dict[int, int] = {}  # column -> the last row that a cell from above covers
        self._cell: tuple[list[Cell], int] | None = None
        self._text: list[str] = []
        self._typed = False

    def read(self, text: str) -> None:
        """Never `close`, which takes quadratic time over tags that do not end."""
        for start in range(0, len(text), _PIECE):
            self.feed(text[start : start + _PIECE])
            if len(self.rawdata) > (_LONGEST_SCRIPT if self.cdata_elem else _LONGEST_TAG):
                raise ValueError("a tag without an end")
        if re.search(r"<(?:td|cell)\b.*<(?:td|cell)\b", self.rawdata[:10_000], re.IGNORECASE | re.DOTALL):
            raise ValueError("cells inside a tag or comment without an end")
        self.handle_data(self.rawdata.partition("<")[0])
        self._close_cell()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        attributes = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        check_count(len(attrs), _MOST_ATTRIBUTES, "attributes in one tag")
        if tag in _OF_TABLES:
            self._close_cell()
        if tag == "table":
            check_tables(len(self.tables) + 1)
            self._earlier += self._width * len(self.tables[-1]) if self.tables else 0
            self.tables.append([])
            self._width, self._spanned = 0, {}
        elif tag in ("tr", "row") and self.tables:
            self.tables[-1].append([])
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1]:
            self._open_cell(self.tables[-1], attributes)
        elif tag == "comment":
            self._in_comment = True
        elif tag == "data" and not self._in_comment:
            self._typed = attributes.get("type") == "Number"
        elif tag == "br":
            self._text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_comment &= tag.rpartition(":")[2] != "comment"
        if tag.rpartition(":")[2] in ("td", "th", "cell", "tr", "table"):
            self._close_cell()

    def handle_data(self, data: str) -> None:
        if self._cell and not self._in_comment:
            self._text.append(data)

    def _open_cell(self, rows: list[list[Cell]], attributes: dict[str, str]) -> None:
        def number(name: str, default: int) -> int:
            text = attributes.get(name, "")
            return int(text) if text.isdecimal() and len(text) < 10 else default

        column = max(len(rows[-1]), number("index", 1) - 1)
        while "index" not in attributes and self._spanned.get(column, 0) >= len(rows):
            column += 1
        end = column + max(1, number("colspan", 1)) + number("mergeacross", 0)
        self._width = max(self._width, end)
        check_extent(len(rows), self._width, self._earlier)
        if (height := number("rowspan", 1)) > 1:
            self._spanned.update(dict.fromkeys(range(column, min(end, column + 1000)), len(rows) + height - 1))
        rows[-1].extend([""] * (end - len(rows[-1])))
        self._cell, self._text, self._typed = (rows[-1], column), [], False
        self._value = attributes.get("num") or attributes.get(FULL_VALUE, "") if self._full_values else ""

    def _close_cell(self) -> None:
        if self._cell:
            row, column = self._cell
            text = "".join(self._text).strip()
            # A date has a full value too, but only its text shows that it is one.
            full = self._value if self._value and (is_number(text) or set(text) == {"#"}) else ""
            try:
                row[column] = float(full or text) if full or self._typed else text
            except ValueError:
                row[column] = text
        self._cell = None
