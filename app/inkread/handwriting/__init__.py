"""Finds, arranges and reads handwriting, and says how sure that is."""
