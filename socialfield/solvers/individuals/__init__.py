"""A finite population on the line of opinions."""
