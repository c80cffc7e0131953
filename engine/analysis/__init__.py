"""Analyses that stand on fits: screening, comparisons, design questions, IDF and thresholds."""
