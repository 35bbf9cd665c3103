"""The class list, and which of its students wrote a sheet."""
