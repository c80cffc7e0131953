"""Screening of a series before it is trusted."""
