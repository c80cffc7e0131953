"""The form and the running of simulation studies."""
