"""Long-time limits, steady states and their stability."""
