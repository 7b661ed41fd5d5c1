"""When the relation changed, if no date is given."""
