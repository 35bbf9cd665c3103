"""A table's rows and columns, and what its cells hold."""
