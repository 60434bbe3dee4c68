"""The largest plans that swingc reads, checks and writes. docs/mscclpp.md explains each."""

BYTES = 256 << 20
JSON_VALUES = 24_000_000
OPS = 2_000_000

CELLS = 1 << 26
CELLS_MOVED = 1 << 28
OPERANDS = 6_000_000
ACTIONS = 6_000_000
WAVES = 50_000
POLLS = 1_000_000_000
PIECES = 60_000_000
PAIRS = 10_000_000
CLOCK_ENTRIES = 20_000_000_000
