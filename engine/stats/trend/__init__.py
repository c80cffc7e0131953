"""A GEV or Gumbel whose location and scale move with covariates, such as the year."""
