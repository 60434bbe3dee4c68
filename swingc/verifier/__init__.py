"""Proves a schedule from the IR alone."""
