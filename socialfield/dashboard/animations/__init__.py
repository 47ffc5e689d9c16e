"""What the pages play: the figures of a run with all their frames, and its words."""
