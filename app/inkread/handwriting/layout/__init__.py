"""Arranging what was found into rows, fractions, column sums and tables. Plain geometry, with no model."""
