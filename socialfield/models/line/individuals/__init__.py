"""A finite population on the line, person by person."""
