"""Guided walks: predict, watch, and then read why. `docs/teaching/lessons.md` has their format."""
