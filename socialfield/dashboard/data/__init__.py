"""The Data page: fit the model to tables of moves."""
