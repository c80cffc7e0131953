"""Design values under a trend, or under other covariates."""
