"""Marking arithmetic sheets: pages -> marker (freehand or boxed) -> evidence -> verdicts and a student -> results."""
