"""Methods that borrow strength from neighbouring gauges."""
