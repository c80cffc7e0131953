"""Where input is edited: the table, and the forms of items such as studies."""
