"""A whole analysis: its specification, its stages and its results."""
