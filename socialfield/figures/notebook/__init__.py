"""Figures that stand alone, without the pages' scripts and styles."""
