"""Data as the estimators see it: validated observations, and batches of samples."""
