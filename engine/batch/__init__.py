"""Computing a comparison. It stands above the report, whose doubts each row quotes."""
