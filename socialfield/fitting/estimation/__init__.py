"""The three models, fitted to arrays. `fitting/fit.py` is the way in."""
