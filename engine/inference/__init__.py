"""What tests and paths share: the problem, its fits, resampling, and the runner of draws."""
