"""The one likelihood: its rows, its kernel, and Newton’s method over a batch."""
