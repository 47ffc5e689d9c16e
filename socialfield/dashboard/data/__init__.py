"""The fits of the Data page, and their cards, which lessons show too.

`results` holds the components and callbacks. `jobs` runs `answer`, often in a worker process, so
that module and those that it uses import nothing of Dash.
"""
