"""Design values that borrow strength from neighbouring gauges."""
