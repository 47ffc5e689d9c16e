"""Game dynamics (section 2.2)."""
