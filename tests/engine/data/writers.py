"""Files of other programs, written from their known layouts. The programs themselves were not run."""

import gzip
import io
import json
import struct
import zipfile
from xml.sax.saxutils import quoteattr

import numpy as np
import pandas as pd

R_NULL = struct.pack(">i", 254)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def gdt(columns, about, labels=None):
    rows = list(zip(*columns.values(), strict=True))
    variables = "".join(f"<variable name={quoteattr(name)}/>" for name in columns)
    observations = "".join(
        (f'<obs label="{labels[index]}">' if labels else "<obs>")
        + " ".join(map(str, row)).replace("nan", "NA")
        + "</obs>"
        for index, row in enumerate(rows)
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><gretldata {about}><variables>{variables}</variables>'
        f'<observations count="{len(rows)}">{observations}</observations></gretldata>'
    ).encode()


def wf1(columns, per_year=1, year=1, period=0, compressed=(), day=0, single=False, base=0):
    """One page. `base` is added to its pointers."""
    rows = len(next(iter(columns.values())))
    columns = {**columns, "RESID": [np.nan] * rows}
    header = bytearray(b"New MicroTSP Workfile".ljust(170, b"\0"))
    for form, place, value in (("I", 80, base + 144), ("i", 114, len(columns) + 1), ("h", 124, per_year)):
        struct.pack_into("<" + form, header, place, value)
    struct.pack_into("<iiii", header, 128, year, period, day, rows)
    entries = data = b""
    for name, values in columns.items():
        place, storage = base + 170 + 70 * len(columns) + len(data), 60 if name in compressed else 11 - single
        stored = np.nan_to_num(np.array(values, "<f4" if single else "<f8"), nan=1e-37).tobytes()
        entries += struct.pack(
            "<4xhIII4x32s8xh6x", storage, len(stored) + 22, len(stored), place, name.encode("cp1252"), 44
        )
        data += struct.pack("<i18x", rows) + stored
    return bytes(header) + entries + data


def wf2(columns, **frequency):
    objects = [
        {"_name": name, "_basetype": "series", "data": [None if value != value else value for value in values]}
        for name, values in columns.items()
    ]
    page = {"_name": "Untitled", "frequency": frequency, "_objects": objects}
    return gzip.compress(json.dumps({"_pages": [page]}).encode(), mtime=0)


def r_value(values, **attributes):
    """A vector of numbers or of text, or a list of values that are written already."""
    first = values[0]
    if isinstance(first, bytes):
        kind, body = 19, b"".join(values)
    elif isinstance(first, str):
        kind, body = 16, b"".join(map(_r_text, values))
    else:
        kind, form = (13, ">i4") if isinstance(first, int) else (14, ">f8")
        body = np.array(values, form).tobytes()
    pairs = _r_pairs({name.strip("_").replace("_", "."): value for name, value in attributes.items()})
    return struct.pack(">ii", kind | (0x200 if attributes else 0), len(values)) + body + (pairs if attributes else b"")


def r_frame(columns):
    return r_value(list(columns.values()), names=r_value(list(columns)), class_=r_value(["data.frame"]))


def r_dates(days):
    return r_value(np.array(days, "datetime64[D]").astype(float).tolist(), class_=r_value(["Date"]))


def r_matrix(columns, **attributes):
    values = [float(value) for column in columns.values() for value in column]
    shape, names = [len(values) // len(columns), len(columns)], r_value([R_NULL, r_value(list(columns))])
    return r_value(values, dim=r_value(shape), dimnames=names, **attributes)


def rds(value):
    return b"X\n" + struct.pack(">iii", 2, 0x040300, 0x020300) + value


def rdata(**objects):
    return b"RDX2\n" + rds(_r_pairs(objects))


def _r_text(text):
    return struct.pack(">ii", 0x8009, len(text.encode())) + text.encode()


def _r_pairs(pairs):
    return b"".join(struct.pack(">ii", 0x402, 1) + _r_text(name) + value for name, value in pairs.items()) + R_NULL


def program_file(path, days, columns):
    """A table of days, in the format that the extension names."""
    import pyreadstat

    days, kind = pd.DatetimeIndex(days), path.suffix[1:]
    frame = pd.DataFrame({"date": days.date, **columns})
    numbered = {"DATEID": [day.toordinal() - 1.0 for day in days], **columns}
    table = r_frame({"date": r_dates(days), **{name: r_value(list(values)) for name, values in columns.items()}})
    by_hand = {
        "gdt": lambda: gdt(columns, 'frequency="5" startobs="1" type="time-series"', list(days.strftime("%Y-%m-%d"))),
        "wf1": lambda: wf1(numbered),
        "wf2": lambda: wf2(numbered, value="U"),
        "rds": lambda: gzip.compress(rds(table), mtime=0),
        "rda": lambda: rdata(prices=table),
        "RData": lambda: gzip.compress(rdata(prices=table), mtime=0),
    }
    if kind in by_hand:
        path.write_bytes(by_hand[kind]())
    elif kind == "zsav":
        pyreadstat.write_sav(frame, path, compress=True)
    else:
        getattr(pyreadstat, f"write_{'xport' if kind == 'xpt' else kind}")(frame, path)
    return path
