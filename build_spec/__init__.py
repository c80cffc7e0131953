"""Scripts that set up, freeze and package the application."""
