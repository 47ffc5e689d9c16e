"""The Lab's plots."""
