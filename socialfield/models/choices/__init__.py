"""Labelled choices: the general model, logistic growth and gravity (section 2.2)."""
