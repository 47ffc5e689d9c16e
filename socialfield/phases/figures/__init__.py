"""Phase maps and bifurcation diagrams."""
