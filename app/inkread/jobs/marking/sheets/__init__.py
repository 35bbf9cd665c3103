"""From a page to what is written on it: its head, and its answers or sums."""
