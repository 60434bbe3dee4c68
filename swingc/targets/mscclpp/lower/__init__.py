"""Schedule to plan: `addresses`, then `strands`, `sequence`, `blocks` and `assemble`.

A plan copies its input into scratch, works from scratch to scratch over port channels, and copies the
result out. So it never relies on where the caller's buffers lie in their allocations.

It cannot hang: a put needs nothing from its receiver but the opening signal, which waits for nothing,
and each rank queues all of a step's puts before it waits for any of that step's arrivals.
"""
