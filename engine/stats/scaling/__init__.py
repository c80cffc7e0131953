"""One GEV or Gumbel across durations (Koutsoyiannis, Kozonis and Manetas, 1998)."""
