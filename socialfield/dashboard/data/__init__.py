"""The Data page, and its cards for lessons.

`page` and `results` hold the components and callbacks. `jobs` runs `answer`, often in a worker
process, so that module and those that it uses import nothing of Dash.
"""
