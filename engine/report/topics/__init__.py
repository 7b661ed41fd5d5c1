"""Each topic of a report, with its sentences, tables, figures, warnings, methods and JSON."""
