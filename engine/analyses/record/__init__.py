"""A daily or sub-daily record, with what was taken from it."""
