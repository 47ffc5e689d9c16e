"""The controls, panels and buttons from which the pages are laid out."""
