"""Many fits of one record side by side."""
