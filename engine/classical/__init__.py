"""The tests that referees ask for, as their authors define them, with bootstrap p-values."""
