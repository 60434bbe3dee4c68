"""Coordinates, links and minimal routes."""
