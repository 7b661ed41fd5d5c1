"""Files -> a dated table -> a sample."""
