"""The media: workbook, Word, LaTeX, clipboard and JSON. They know no topic."""
