"""Speeding violations: filed once, with what was read beside what the officer confirmed, and never changed."""
