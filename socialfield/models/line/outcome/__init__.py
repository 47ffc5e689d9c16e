"""What became of the groups: measures, peaks, the regime and the sentence."""
