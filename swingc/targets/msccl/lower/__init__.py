"""Lowers a schedule to an MSCCL program.

Why the result cannot hang: each block serves one end of one connection, all transfers have one
global order that every block follows, and a step waits only for steps earlier in that order. So
the earliest unfinished transfer always has both its ends running, with a FIFO of any size.
"""
