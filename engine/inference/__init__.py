"""Bootstrap tests, confidence bands and the choice of bandwidth."""
