"""A file or pasted text -> grids. The kind of file is told from its content, since extensions often lie."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from engine.data.findings import Findings
from engine.data.formats import archives
from engine.data.formats.clipboard import note_rounding
from engine.data.formats.delimited import read_delimited, unpacked
from engine.data.formats.encoding import decode, without_invisible
from engine.data.formats.eviews import is_wf1, is_wf2, read_wf1, read_wf2
from engine.data.formats.frames import grid_of_frame
from engine.data.formats.gretl import is_gretl, read_gretl
from engine.data.formats.markup import read_markup
from engine.data.formats.r_objects import is_r, read_r
from engine.data.formats.readstat import read_spss_or_sas, readstat_kind
from engine.data.formats.stata import is_stata, read_stata
from engine.data.formats.unread_kinds import refuse_by_members, refuse_by_start
from engine.data.formats.workbook import find_sheet, read_workbook
from engine.data.formats.xls_extent import checked_xls_records
from engine.data.formats.zipped_extent import check_zipped_workbook, is_workbook
from engine.data.grid import Grid
from engine.data.limits import FILE_BYTES, TooLarge, check_cells, check_file_size, check_tables, check_unpacked_size
from engine.data.options import ImportOptions
from engine.data.questions import in_file
from engine.support.errors import InputError

_TABLES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "xlsb", "ods")
_PROGRAMS = ("dta", "gdt", "wf1", "wf2", "sav", "zsav", "por", "sas7bdat", "xpt", "rds", "rda", "RData")
EXTENSIONS = (*_TABLES, *_PROGRAMS, "zip", "gz", "bz2", "xz")
_MOST_WRAPPINGS = 2  # a gzipped gretl file in a zip archive


@dataclass(frozen=True)
class Pasted:
    text: str
    name: str = "Pasted data"


@dataclass(frozen=True, eq=False)
class InMemory:
    frame: Any  # a pandas DataFrame or Series
    name: str = "DataFrame"


Source = Path | Pasted | InMemory


@dataclass(frozen=True)
class Opened:
    grids: list[Grid]
    sheets: tuple[str, ...] = ()  # all of them, read or not


def open_source(source: Source, options: ImportOptions, findings: Findings) -> Opened:
    if isinstance(source, InMemory):
        return Opened([grid_of_frame(source.frame)])
    if isinstance(source, Pasted):
        check_file_size(len(source.text))
        opened = _from_text(without_invisible(source.text), options, findings, pasted=True)
        note_rounding(opened.grids[0], findings)
        return opened
    return _from_bytes(_content(source), options, findings, wrappings=0)


def _from_bytes(content: bytes, options: ImportOptions, findings: Findings, wrappings: int) -> Opened:
    if wrappings > _MOST_WRAPPINGS:
        raise InputError("This is an archive within an archive. Unpack it and open the data file inside.")
    if wrappings:
        _count_unpacked(len(content), findings)
    if archives.is_compressed(content):
        return _from_bytes(archives.decompressed(content), options, findings, wrappings + 1)
    records = None
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        names = archives.member_names(content)
        if not is_workbook(names):
            refuse_by_members(names)
            return _from_archive(content, options, findings, wrappings + 1)
        _count_unpacked(check_zipped_workbook(content), findings)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        records = checked_xls_records(content)
    elif reader := _program_reader(content, findings):
        grids = reader(content)
        return _chosen(grids, options.sheet) if len(grids) > 1 else Opened([replace(grids[0], sheet="")])
    else:
        refuse_by_start(content)
        return _from_text(decode(content, options.encoding, findings), options, findings)
    grids, sheets = read_workbook(content, options.sheet, findings, records)
    return Opened([unpacked(grid, options.separator, findings) for grid in grids], sheets)


def _count_unpacked(size: int, findings: Findings) -> None:
    findings.unpacked_bytes += size
    check_unpacked_size(findings.unpacked_bytes)


def _program_reader(content: bytes, findings: Findings) -> Callable[[bytes], list[Grid]] | None:
    readers: tuple[tuple[Callable[[bytes], object], Callable[[bytes], list[Grid]]], ...] = (
        (is_stata, lambda content: read_stata(content, findings)),
        (is_gretl, read_gretl),
        (is_wf1, lambda content: read_wf1(content, findings)),
        (is_wf2, lambda content: read_wf2(content, findings)),
        (readstat_kind, read_spss_or_sas),
        (is_r, lambda content: read_r(content, findings)),
    )
    return next((reader for fits, reader in readers if fits(content)), None)


def _from_archive(content: bytes, options: ImportOptions, findings: Findings, wrappings: int) -> Opened:
    """One data file stands for the archive. Several are read like the sheets of a workbook."""
    names = archives.data_members(content, (*map(str.lower, EXTENSIONS), "dat", "prn"))
    if len(names) == 1:
        return _from_bytes(next(archives.member_contents(content, names)), options, findings, wrappings)
    if wrappings > 1:
        raise InputError("This is an archive within an archive. Unpack it and open the data file inside.")
    stems = {PurePosixPath(name).stem: name for name in names}
    wanted = names if options.sheet is None else [stems.get(options.sheet) or find_sheet(tuple(names), options.sheet)]
    grids: list[Grid] = []
    problems = []
    for name, inner in zip(wanted, archives.member_contents(content, wanted), strict=True):
        findings.check()
        try:
            own = _from_bytes(inner, replace(options, sheet=None), findings, wrappings).grids
        except TooLarge:
            raise
        except InputError as error:
            problems.append(in_file(name, error))
            findings.note(f"{name} was left out. {error}")
            continue
        stem = PurePosixPath(name).stem
        grids += [replace(grid, sheet=f"{stem} {grid.sheet}" if len(own) > 1 else stem) for grid in own]
        check_tables(len(grids))
        check_cells(sum(grid.cells.size for grid in grids))
    if not grids:
        raise problems[0]
    return Opened(grids, tuple(names))


def _chosen(grids: list[Grid], sheet: str | None) -> Opened:
    sheets = tuple(grid.sheet for grid in grids)
    return Opened(grids if sheet is None else [grids[sheets.index(find_sheet(sheets, sheet))]], sheets)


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


def _from_text(text: str, options: ImportOptions, findings: Findings, pasted: bool = False) -> Opened:
    if re.match(r'\s*(?:\{\s*"|\[\s*[\[{])', text):
        raise InputError("This is JSON, not a table. Download the data as CSV or xlsx.")
    if re.match(r"\s*<(?:[?!]|(?:html|head|meta|body|table|div|style|workbook)\b)", text, re.IGNORECASE):
        return _chosen(read_markup(text, full_values=pasted), options.sheet)
    return Opened([unpacked(read_delimited(text, options.separator, findings), options.separator, findings)])
