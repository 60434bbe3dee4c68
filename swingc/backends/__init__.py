"""How to print. Back ends decide nothing."""
