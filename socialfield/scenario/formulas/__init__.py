"""Formulas that users type. They come from links, so they are parsed, and never run as Python."""
