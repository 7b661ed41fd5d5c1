"""The table on the clipboard, in the flavour that has the most digits."""

from PySide6.QtCore import QMimeData

from engine.data.formats.clipboard import fullest_text


def clipboard_table(data: QMimeData | None) -> str:
    if data is None:
        return ""
    workbooks = (bytes(data.data(kind).data()) for kind in data.formats() if "XML Spreadsheet" in kind)
    return fullest_text(data.text(), [*(each.decode("utf-8", "replace") for each in workbooks), data.html()])
