"""Monte Carlo studies of the estimators and their intervals."""
