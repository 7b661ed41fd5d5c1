"""What every topic is made of: paragraphs, tables, figures and sections, and how numbers are written."""
