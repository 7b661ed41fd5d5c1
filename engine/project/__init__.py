"""Project files: the data, import choices, settings and results in one .cointshift file."""
