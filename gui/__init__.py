"""The window, and everything else that draws. It computes no statistics."""
