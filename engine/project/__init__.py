"""A user’s project as an immutable value, and its file."""
