"""The mathematics: positions, transition rates, and the right-hand sides made from them."""
