"""Read tables as people have them. `read.py` is the way in.

bytes -> cells (`files`) -> cells with labels (`layouts`) -> what the labels stand for
(`dimensions`, with the word lists of `labels`) -> `moves` and `population` -> `Counts`

A list with a row a person goes from its cells through `people` instead.
"""
