"""Compare many: choosing the pairs, and their rows and pictures."""
