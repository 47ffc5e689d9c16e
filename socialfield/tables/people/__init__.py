"""Lists with a row a person, or a row a person and wave.

cells -> a header and `rows` -> what its `columns` hold -> their `design`, from which `detection`
tells a list from a table of counts -> a `panel` of answers, `wide` or `long` -> `moves`
"""
