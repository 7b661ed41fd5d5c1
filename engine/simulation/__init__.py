"""Artificial systems, and the study of the tests' size and power on them."""
