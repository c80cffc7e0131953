"""Design storms, and the files that drainage models take them in."""
