"""The answer in one sentence, one picture and one table."""
