"""A character that stands alone: its ink, its strokes, and the networks that read it."""
