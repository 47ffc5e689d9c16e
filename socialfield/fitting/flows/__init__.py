"""Fit the model to tables of moves: section 5 of the paper. `fit.py` is the way in."""
