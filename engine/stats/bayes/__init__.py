"""Priors, and the posterior by quadrature. Nothing here is random."""
