"""Kinds of file that are not read, each refused by its name and with the way out."""

import re

from engine.support.errors import InputError

_UNPACK = "Unpack it and open the data file inside."
_PASTE = "Copy its table and paste it here, or download the data as CSV or xlsx."
_GRETL_BINARY = ("gretl's binary format (gdtb)", "In gretl, save the data as gdt or export them as CSV.")
_BY_START = {
    rb"%PDF": ("a PDF document", _PASTE),
    rb"\{\\rtf": ("an RTF document", _PASTE),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": ("a picture", "Download the data as CSV or xlsx."),
    rb"7z\xbc\xaf": ("a 7z archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", _UNPACK),
    rb".{257}ustar[\0 ]": ("a tar archive", _UNPACK),
    rb"PAR1\x15": ("a Parquet file", "Export it as CSV, with to_csv in pandas or write.csv in R."),
    rb"ARROW1\0|FEA1\0": ("an Arrow or Feather file", "Export it as CSV, with to_csv in pandas or write.csv in R."),
    rb"\x80[\x02-\x05][\x95c(\]}]": ("a Python pickle", "Export it as CSV, with to_csv in pandas."),
    rb"MATLAB [0-9.]+ MAT-file": ("a MATLAB file", "In MATLAB, export it as CSV with writetable."),
    rb"\x89HDF\r\n|CDF[\x01\x02\x05]": ("an HDF5 or NetCDF file", "Export it as CSV from the program that wrote it."),
    rb"SQLite format 3\0": ("an SQLite database", "Export the table as CSV."),
    rb"\0\x01\0\0Standard (?:Jet|ACE) DB": ("an Access database", "In Access, export the table to Excel."),
    rb"gretl-purebin": _GRETL_BINARY,
    rb"\*\*COMPRESSED\*\*": ("a SAS CPORT file", "In SAS, save the data set as sas7bdat or export it as CSV."),
    rb"\x09[\0\x02\x04][\x04\x06]\0": ("a workbook of Excel 4 or earlier", "Open it in Excel and save it as xlsx."),
    rb'(?:\xef\xbb\xbf)?(?:CHARSET|AXIS-VERSION)="': ("a PC-Axis file", "Download the table as CSV or xlsx."),
}
_BY_MEMBER = {
    "word/document.xml": ("a Word document", _PASTE),
    "ppt/presentation.xml": ("a PowerPoint presentation", _PASTE),
    "Index/Document.iwa": ("an Apple Numbers document", "In Numbers, export it to Excel or CSV."),
    "data.bin": _GRETL_BINARY,
    "xdata.json": ("a jamovi file", "In jamovi, export the data as CSV."),
}


def refuse_by_start(content: bytes) -> None:
    for start, (kind, remedy) in _BY_START.items():
        if re.match(start, content, re.DOTALL):
            raise InputError(f"This is {kind}, which is not read. {remedy}")


def refuse_by_members(names: list[str]) -> None:
    for member, (kind, remedy) in reversed(_BY_MEMBER.items()):
        if member in names:
            raise InputError(f"This is {kind}, which is not read. {remedy}")
