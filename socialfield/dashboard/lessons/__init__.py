"""Guided walks: predict, watch, and then read why. `docs/lessons.md` has their format."""
