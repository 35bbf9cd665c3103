"""Marking arithmetic sheets.

`sheets` reads a page, `grading` gives each answer a verdict, `students` finds whose it is, and `printing` makes the
PDFs. `pile` does all that for files on disk; `classbook` and `markbook` do it for stored classes.
"""
