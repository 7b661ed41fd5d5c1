"""One module for each test, or pair of tests: its words, its statistic, its null model and its cost."""
