"""MSCCL++, whose executor runs JSON plans of one-sided puts and signals."""
