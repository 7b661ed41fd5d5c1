"""The report workbook. It imports openpyxl, so it is itself imported late."""
