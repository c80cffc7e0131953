"""Tests, benchmarks, and the scripts that make the manual’s figures."""
