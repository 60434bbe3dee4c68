"""Runs schedules and programs on real arrays, in one process or over MPI."""
