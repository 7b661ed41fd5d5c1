"""`--self-test`: a walk through the real window and every file format."""
