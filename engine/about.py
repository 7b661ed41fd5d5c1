"""The product's name, version and source."""

NAME = "CointShift"
VERSION = "0.3.0"
CITATION = (
    "Liao, H. and Wang, X. (2026). Testing for Smooth Structural Change in Cointegrated Systems. "
    "Department of Economics, Durham University."
)
