"""Results as a report: `topics` describe it from `elements`, `contents` lists them, and `render` writes it out."""
