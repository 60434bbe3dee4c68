"""Shapes, sizes and options as people type them."""
