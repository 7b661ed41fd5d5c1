"""What the window works on: the document, what is computed from it, and its files."""
