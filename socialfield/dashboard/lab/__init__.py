"""The Lab: move a slider, and watch opinions and fields respond."""
