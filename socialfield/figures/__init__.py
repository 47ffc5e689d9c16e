"""Results in, Plotly figures out, as plain dictionaries. Nothing here knows of Dash."""
