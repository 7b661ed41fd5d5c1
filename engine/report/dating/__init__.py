"""A scan, and the further or estimated dates of an analysis, in words, tables and figures."""
