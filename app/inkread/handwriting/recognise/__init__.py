"""Reading a row: from a strip of the picture to the characters of a mode."""
