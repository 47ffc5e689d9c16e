"""What a result means: peaks, measures, regimes and warnings."""
