"""The self-test's round of file formats: a build that lacks a reader or a codec must not be packed."""

import bz2
import gzip
import io
import lzma
import shutil
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import resources
from engine import read
from engine.data.formats.opening import EXTENSIONS

# Every file holds this table. The workbooks and the files of other programs are in resources/selftest.
_DATES = ["2021-03-01", "2021-03-02", "2021-03-03", "2021-03-04"]
_VALUES = [[1.5, -20.25], [2.75, 19.5], [3.125, 18.0], [4.5, 1234.75]]
_NAMES = ("Pétrole", "Gold")
_PLAIN_NAMES = dict.fromkeys(("por", "sas7bdat", "xpt"), ("OIL", "GOLD"))  # these allow no accents
_STEM = "données 表"  # paths are not always ASCII
# extension, encoding, separator, decimal mark, names
_TEXT_FORMS = (
    ("csv", "utf-8", ",", ".", _NAMES),
    ("csv", "utf-16", ",", ".", _NAMES),
    ("csv", "cp1252", ";", ",", _NAMES),
    ("csv", "cp932", ",", ".", ("ドル", "ユーロ")),  # its codec is a separate binary
    ("csv", "cp949", ",", ".", ("금리", "환율")),  # so is this one, and the guess needs charset-normalizer
    ("tsv", "utf-8", "\t", ".", _NAMES),
    ("txt", "utf-8-sig", "\t", ".", _NAMES),
)


def check_formats(folder: Path) -> None:
    """Writes a small table of every supported kind into `folder`, reads each, and raises if one comes back wrong."""
    folder.mkdir(parents=True, exist_ok=True)
    for path, names in (*_text_files(folder), *_packed_files(folder), *_shipped_files(folder)):
        table = read(path)
        found = (table.names, table.dates.astype(str).tolist(), table.values.tolist())
        if found != (names, _DATES, _VALUES):
            raise RuntimeError(f"{path.name} was read as {found}, not as {(names, _DATES, _VALUES)}.")


def _text_files(folder: Path) -> Iterator[tuple[Path, tuple[str, str]]]:
    for extension, encoding, separator, decimal, names in _TEXT_FORMS:
        rows = [["Date", *names]]
        for date, values in zip(_DATES, _VALUES, strict=True):
            rows.append([date, *(str(value).replace(".", decimal) for value in values)])
        path = folder / f"{_STEM} {encoding}.{extension}"
        path.write_bytes("".join(separator.join(row) + "\r\n" for row in rows).encode(encoding))
        yield path, names


def _zipped(content: bytes) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", content)
    return stream.getvalue()


_PACKINGS: dict[str, Callable[[bytes], bytes]] = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": _zipped,
}


def _packed_files(folder: Path) -> Iterator[tuple[Path, tuple[str, str]]]:
    for extension, pack in _PACKINGS.items():
        path = folder / f"{_STEM}.{extension}"
        path.write_bytes(pack((folder / f"{_STEM} utf-8.csv").read_bytes()))
        yield path, _NAMES


def _shipped_files(folder: Path) -> Iterator[tuple[Path, tuple[str, str]]]:
    """One for each remaining extension that the reader accepts, so that a new format cannot go unchecked."""
    extensions = sorted(set(EXTENSIONS) - {form[0] for form in _TEXT_FORMS} - _PACKINGS.keys())
    for extension in (*extensions, "unsorted.xls"):  # the last needs the second reader
        path = folder / f"{_STEM}.{extension}"
        shutil.copyfile(resources.FOLDER / "selftest" / f"table.{extension}", path)
        yield path, _PLAIN_NAMES.get(extension, _NAMES)
