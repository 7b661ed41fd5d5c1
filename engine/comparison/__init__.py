"""Many pairs at once: which they are, what is kept of each, and the counts that allow for their number."""
