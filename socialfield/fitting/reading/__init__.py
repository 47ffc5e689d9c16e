"""Read tables of moves and populations as people have them."""
