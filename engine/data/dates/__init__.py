"""Cells -> dates."""
