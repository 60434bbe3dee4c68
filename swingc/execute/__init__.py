"""Runs schedules and programs on real arrays, in one process or on a group of them."""
