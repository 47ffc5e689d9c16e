"""The Phases page: a map of outcomes over two parameters."""
