"""From a record and settings to a finished `Fit`: estimate, errors, intervals and tests."""
