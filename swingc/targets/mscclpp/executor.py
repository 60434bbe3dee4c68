"""What the executor of MSCCL++ can hold, from execution_common.hpp and fifo_device.hpp.

It tests only OPS_IN_A_BLOCK itself. Past any other limit it overruns an array or cuts a number short.
"""

RUNTIME = "mscclpp"

OPS_IN_A_BLOCK = 64
CHANNELS_IN_A_BLOCK = 16  # of each type, and as many remote buffers
CHANNELS_IN_AN_OP = 8
RANGES_IN_AN_OP = 10  # sources, and as many destinations
SEMAPHORES_IN_AN_OP = 16
BARRIERS = 16
THREADS = 1024

# A rank's proxy numbers these across all its contexts, and each context also takes OWN_BUFFERS ids.
PORT_CHANNELS = 1024
PORT_BUFFERS = 512
OWN_BUFFERS = 3
REMOTE_PORT_BUFFERS = PORT_BUFFERS - OWN_BUFFERS

ALIGNMENT = 16
LARGEST_OFFSET = (1 << 32) - 1
LARGEST_MINIMUM = (1 << 31) - 1  # min_message_size is read as an int
NO_MAXIMUM = (1 << 64) - 1
SHARED_SCRATCH_BYTES = 64 << 20  # with reuse_resources

# All blocks of a rank must run at once, and each takes a multiprocessor.
SURELY_RESIDENT_BLOCKS = 64
MOST_RESIDENT_BLOCKS = 132  # an H100
