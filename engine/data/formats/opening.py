"""A file or pasted text -> grids. The kind of file is told from its content, since extensions often lie."""

import re
from dataclasses import dataclass
from pathlib import Path

from engine.data.findings import Findings
from engine.data.formats.delimited import read_delimited, unpacked
from engine.data.formats.encoding import decode, without_invisible
from engine.data.formats.markup import read_markup
from engine.data.formats.stata import is_stata, read_stata
from engine.data.formats.workbook import find_sheet, read_workbook
from engine.data.formats.xls_extent import check_xls
from engine.data.formats.zipped_extent import check_zipped_workbook
from engine.data.grid import Grid
from engine.data.limits import FILE_BYTES, check_file_size
from engine.data.options import ImportOptions
from engine.support.errors import InputError

EXTENSIONS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "xlsb", "ods", "dta")

_OTHER_KINDS = {
    b"%PDF": "This is a PDF document. Download the data as CSV or xlsx, or copy the table and paste it.",
    b"\x1f\x8b": "This file is compressed (gzip). Unpack it and open the data file inside.",
    b"New MicroTSP Workfile": "This is an EViews workfile. Save it from EViews as xlsx or CSV.",
    b"$FL2": "This is an SPSS file. Save it from SPSS as xlsx or CSV.",
}


@dataclass(frozen=True)
class Pasted:
    text: str
    name: str = "Pasted data"


Source = Path | Pasted


@dataclass(frozen=True)
class Opened:
    grids: list[Grid]
    sheets: tuple[str, ...] = ()  # all of them, read or not


def open_source(source: Source, options: ImportOptions, findings: Findings) -> Opened:
    if isinstance(source, Pasted):
        check_file_size(len(source.text))
        return _from_text(without_invisible(source.text), options, findings)
    content = _content(source)
    if content.startswith(b"PK\x03\x04"):
        check_zipped_workbook(content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        check_xls(content)
    elif is_stata(content):
        return Opened([read_stata(content)])
    else:
        for start, refusal in _OTHER_KINDS.items():
            if content.startswith(start):
                raise InputError(refusal)
        return _from_text(decode(content, options.encoding, findings), options, findings)
    grids, sheets = read_workbook(content, options.sheet, findings)
    return Opened([unpacked(grid, options.separator, findings) for grid in grids], sheets)


def _content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("This is a folder. Choose a data file inside it.")
        check_file_size(path.stat().st_size)
        with path.open("rb") as stream:
            content = stream.read(FILE_BYTES + 1)  # a pipe has no size to ask for
    except FileNotFoundError:
        raise InputError(f"There is no such file in {path.absolute().parent}. Check its name and folder.") from None
    except PermissionError:
        raise InputError("It is locked by another program, or you may not read it. Close it there and retry.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"It could not be opened ({error}). Copy it to another folder and retry.") from None
    check_file_size(len(content))
    return content


def _from_text(text: str, options: ImportOptions, findings: Findings) -> Opened:
    if re.match(r'\s*(?:\{\s*"|\[\s*[\[{])', text):
        raise InputError("This is JSON, not a table. Download the data as CSV or xlsx.")
    if re.match(r"\s*<(?:[?!]|(?:html|head|meta|body|table|div|style|workbook)\b)", text, re.IGNORECASE):
        grids = read_markup(text)
        sheets = tuple(grid.sheet for grid in grids)
        if options.sheet is not None:
            grids = [grids[sheets.index(find_sheet(sheets, options.sheet))]]
        return Opened(grids, sheets)
    return Opened([unpacked(read_delimited(text, options.separator, findings), options.separator, findings)])
