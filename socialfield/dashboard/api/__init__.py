"""The HTTP routes of runs and their exports."""
