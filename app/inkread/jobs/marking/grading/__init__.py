"""From what was read to a verdict: the key, exact arithmetic, and when to doubt."""
