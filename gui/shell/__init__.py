"""The main window, its menus, and what ties the other parts together."""
