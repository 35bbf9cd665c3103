"""Finding the writing: where it is, how large, and which way up."""
