"""Many copies of one form, read into one table."""
