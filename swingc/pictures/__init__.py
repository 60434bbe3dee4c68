"""Scenes made from schedules and programs, and their DOT, SVG and HTML forms."""
