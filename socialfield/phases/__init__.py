"""Maps of outcomes over parameters: sweeps, long-time limits and bifurcations."""
