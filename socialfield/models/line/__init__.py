"""Groups on one scale of opinions: the model of the paper's experiments (section 4)."""
