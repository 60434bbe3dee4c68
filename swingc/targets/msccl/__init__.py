"""MSCCL: the runtimes, the program, lowering to it, reading it and checking it."""
