"""Results -> tables, figures and sentences, each described once -> screen, workbook, clipboard or JSON."""
