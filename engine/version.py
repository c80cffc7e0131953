"""The product's version, read by the build tools too."""

__version__ = "0.1.0"
