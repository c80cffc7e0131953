"""The weights of the linear estimators."""
