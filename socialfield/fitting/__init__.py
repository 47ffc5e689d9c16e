"""Fit the model to data. Each kind of data has a folder; the modules here serve all kinds."""
