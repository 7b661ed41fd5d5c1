"""The import preview: a file as it is, beside the table as read."""
