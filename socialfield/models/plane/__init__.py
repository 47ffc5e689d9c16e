"""Opinions in two or more dimensions."""
