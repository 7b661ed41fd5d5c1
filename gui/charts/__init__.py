"""Figures on screen and in files."""
