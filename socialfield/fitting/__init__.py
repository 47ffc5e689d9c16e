"""From tables of moves to utilities, distances and forecasts: section 5 of the paper."""
