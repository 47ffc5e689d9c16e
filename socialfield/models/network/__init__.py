"""Group dynamics: people on a network, whose sympathies change (section 6.2)."""
