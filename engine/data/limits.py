"""How much is read. Each limit is checked before the memory for it is taken."""

from engine.support.errors import InputError

FILE_BYTES = 100 * 2**20
UNPACKED_BYTES = 500 * 2**20
CELLS = 20_000_000
COLUMNS = 100_000
TABLES = 1_000  # sheets, pages, or tables of a web page
# What a small file can hold in millions without adding a cell, each at a cost in time and memory.
TAGS = 5_000_000  # of HTML or XML; also the texts of an R file
PARTS = 200_000  # objects and elements that are no cells
R_OBJECTS = 100_000  # each is slow to parse
REPEATS = 1_000_000  # cells that a workbook writes more than once
_SWELLING, _SWOLLEN_BYTES = 400, 20 * 2**20  # sheets of real data pack to a twentieth or so

_REMEDY = "Copy the series and years that you need into a new file."


class TooLarge(InputError):
    """Unlike other faults of one file in an archive, it stops the reading of all."""


def check_file_size(size: int) -> None:
    if size > FILE_BYTES:
        raise TooLarge(f"The file is larger than the limit of {FILE_BYTES >> 20} MB. {_REMEDY}")


def check_inner_size(size: int) -> None:
    if size > FILE_BYTES:
        raise TooLarge(f"The file inside is larger than the limit of {FILE_BYTES >> 20} MB. {_REMEDY}")


def check_unpacked_size(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise TooLarge(f"The file unpacks to more than the limit of {UNPACKED_BYTES >> 20} MB. {_REMEDY}")


def check_swelling(packed: int, size: int) -> None:
    if size > max(_SWOLLEN_BYTES, _SWELLING * packed):
        raise TooLarge(f"Part of the file unpacks to over the limit of {_SWELLING} times its size. {_REMEDY}")


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise TooLarge(f"The file holds more than the limit of {limit:,} {things}. {_REMEDY}")


def check_tables(count: int) -> None:
    check_count(count, TABLES, "tables or sheets")


def check_cells(count: int) -> None:
    if count > CELLS:
        raise TooLarge(f"The data span more than the limit of {CELLS:,} cells, empty ones included. {_REMEDY}")


def check_extent(rows: int, columns: int, earlier: int = 0) -> None:
    """`earlier` counts the cells of the sheets before this one."""
    if rows * columns > CELLS or columns > COLUMNS:
        raise TooLarge(
            f"The data reach row {rows:,} and column {columns:,}, past the limit of {CELLS:,} cells "
            f"or {COLUMNS:,} columns. A stray entry far from the table has this effect. {_REMEDY}"
        )
    check_cells(earlier + rows * columns)
