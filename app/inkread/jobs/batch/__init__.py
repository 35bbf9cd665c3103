"""Reads many files, and writes their results."""
