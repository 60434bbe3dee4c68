"""One-dimensional patterns, and one composer over dimensions, ports and collectives."""
