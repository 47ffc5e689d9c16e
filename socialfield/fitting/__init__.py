"""Fit the model to data. A folder a kind of data; what all kinds can use stands here."""
