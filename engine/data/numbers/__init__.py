"""Cells -> numbers."""
