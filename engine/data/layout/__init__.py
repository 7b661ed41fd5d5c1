"""A grid of cells -> blocks of named, dated series."""
