"""One folder for each model. `registry.py` lists them."""
