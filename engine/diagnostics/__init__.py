"""Everything that is asked of the baseline before it is trusted."""
