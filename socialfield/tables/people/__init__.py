"""Lists with a row a person, or a row a person and wave.

`rows` finds the header and the rows, `columns` what each column holds, `design` whether it is
such a list and which columns to use, and `moves` counts who changed their answer.
"""
