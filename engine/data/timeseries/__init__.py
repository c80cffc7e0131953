"""Daily and sub-daily records, and the series that are derived from them."""
