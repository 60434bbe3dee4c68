"""What each runtime accepts, as read from its source. docs/runtimes.md names the commits."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from swingc.ir.collective import Collective
from swingc.targets.window import Window

MAX_RANKS = 1024
MAX_COUNT = 71
MAX_OFFSET = 32767
MAX_DEPID = 127
MAX_ELEMENTS = 4095  # 1 + ngpus + one rank's blocks and steps
MAX_PEERS_ON_A_CHANNEL = 32
SAFE_PEERS_ON_A_CHANNEL = 31  # after the 32nd, any further block of the channel makes the loader overrun a table
WARP_THREADS = 32
SIMPLE_THREADS = 512
MAX_FUSED_REDUCTIONS = 15
MAX_ITERATIONS = 65_536  # of the kernel's loop; one more overflows into the flags that dependencies use
INT_BYTES = 1 << 31  # the first call size whose count may not fit a C int
DEFAULT_MAX_BYTES = 128 << 20

PIECES_IN_FLIGHT = {"Simple": 2, "LL128": 8, "LL": 8}
PROTOCOLS = tuple(PIECES_IN_FLIGHT)


def default_protocol(collective: Collective) -> str:
    """Between hosts, a Simple broadcast or reduce hangs on every runtime."""
    return "LL" if collective.rooted else "Simple"


@dataclass(frozen=True, kw_only=True)
class Runtime:
    name: str
    steps_in_a_block: int
    blocks_on_a_rank: int
    channels: int
    files: int
    piece_bytes: Mapping[str, int]
    arm_piece_bytes: Mapping[str, int]  # where they differ on an ARM host
    collectives: tuple[str, ...]  # as the coll attribute must spell them
    required: tuple[str, ...]  # header attributes that not all runtimes need
    instructions: tuple[str, ...]  # the step types that it launches
    early_send_flag_protocols: tuple[str, ...]  # a send raises its flag while its source is still being read
    loses_a_term_in_long_fusions: bool  # under Simple, past MAX_FUSED_REDUCTIONS
    counts_in_an_int: bool  # so from INT_BYTES on it selects wrongly, unless the chunks are a power of two
    alltoall_in_place: bool  # otherwise in-place calls fail, and the inplace attribute is ignored
    built_in_alltoall: str | None  # a file of this name is replaced by the runtime's own algorithm
    launches_idle_ranks: bool  # so that a rank with no block is an error
    reads_nthreads: bool
    drops_files_by_rank: bool  # a rank that refuses its part goes on without the file; otherwise start-up fails
    half_open_window: bool  # it serves sizes below maxBytes, so 0 cannot mean "no limit"
    one_placement_flag: bool  # it reads inplace alone
    checks_buffer_sizes: bool  # i_chunks and o_chunks must be 0 or true
    allocates_at_start: bool  # scratch for the whole window, before any call
    scratch_factor: int  # it may hold this many times the scratch of its largest call
    nic_follows_channel: bool  # otherwise a GPU keeps to one network card
    reads_a_folder: bool  # and every file in it; otherwise it takes a list of files
    takes_files_in_order: bool  # of name or list; otherwise as each host's file system gives them
    logs_each_call: bool  # otherwise its log line shows only that files were loaded
    variables: Mapping[str, str]  # {files} and {folder} stand for the user's paths
    log_line: str
    log_subsystems: str

    def on_arm(self) -> "Runtime":
        return replace(self, piece_bytes={**self.piece_bytes, **self.arm_piece_bytes})

    def spelling(self, collective: str) -> str:
        letters = collective.replace("-", "")
        return next(name for name in self.collectives if name.replace("_", "") == letters)

    def window(self, min_bytes: int | None, max_bytes: int | None) -> Window:
        largest = DEFAULT_MAX_BYTES if max_bytes is None else max_bytes
        return Window(min_bytes or 0, largest - 1 if self.half_open_window else largest or None)

    def max_bytes_for(self, largest: int | None) -> int:
        """The maxBytes that makes this the largest size served."""
        if self.half_open_window:
            return 1 << 60 if largest is None else largest + 1
        return largest or 0


_NVIDIA_PIECES = {"Simple": 2 << 20, "LL128": 576_000, "LL": 32 << 10}
_SHARED = ("allreduce", "allgather", "broadcast", "reduce", "alltoall")
_ALL_INSTRUCTIONS = ("s", "r", "rcs", "rrc", "rrs", "rrcs", "cpy", "re", "nop")

AZURE = Runtime(
    name="azure",
    steps_in_a_block=64,
    blocks_on_a_rank=1024,
    channels=32,
    files=1024,
    piece_bytes=_NVIDIA_PIECES,
    arm_piece_bytes={},
    collectives=(*_SHARED, "reducescatter", "send", "recv"),
    required=("outofplace", "minBytes", "maxBytes"),
    instructions=_ALL_INSTRUCTIONS,
    early_send_flag_protocols=(),
    loses_a_term_in_long_fusions=True,
    counts_in_an_int=False,
    alltoall_in_place=True,
    built_in_alltoall=None,
    launches_idle_ranks=True,
    reads_nthreads=False,
    drops_files_by_rank=False,
    half_open_window=False,
    one_placement_flag=False,
    checks_buffer_sizes=False,
    allocates_at_start=False,
    scratch_factor=1,
    nic_follows_channel=True,
    reads_a_folder=True,
    takes_files_in_order=True,
    logs_each_call=True,
    # An installed scheduler would take over unasked, so its path is set to one that cannot exist.
    variables={"MSCCL_ALGO_DIR": "{folder}", "MSCCL_SCHEDULER": "/dev/null/none"},
    log_line="MSCCL: Setup Kernel finished",
    log_subsystems="INIT",
)
MSCCL = Runtime(
    name="msccl",
    steps_in_a_block=256,
    blocks_on_a_rank=216,
    channels=32,
    files=4,
    piece_bytes=_NVIDIA_PIECES,
    arm_piece_bytes={"Simple": 512 << 10},
    collectives=(*_SHARED, "reduce_scatter", "custom"),
    required=("name",),
    instructions=_ALL_INSTRUCTIONS,
    early_send_flag_protocols=(),
    loses_a_term_in_long_fusions=True,
    counts_in_an_int=True,
    alltoall_in_place=False,
    built_in_alltoall="2D",
    launches_idle_ranks=False,
    reads_nthreads=True,
    drops_files_by_rank=True,
    half_open_window=True,
    one_placement_flag=True,
    checks_buffer_sizes=True,
    allocates_at_start=True,
    scratch_factor=1,
    nic_follows_channel=False,
    reads_a_folder=False,
    takes_files_in_order=True,
    logs_each_call=False,
    variables={"MSCCL_XML_FILES": "{files}", "NCCL_ALGO": "MSCCL,RING,TREE"},
    log_line="Connected {count} MSCCL algorithms",
    log_subsystems="INIT",
)
# RCCL carries the same loader and scheduler as azure.
RCCL = replace(
    AZURE,
    name="rccl",
    collectives=(*AZURE.collectives, "gather", "scatter", "alltoallv"),
    instructions=("s", "r", "cpy", "re", "nop"),
    early_send_flag_protocols=("LL",),
    loses_a_term_in_long_fusions=False,
    takes_files_in_order=False,
    scratch_factor=4,
    blocks_on_a_rank=64,
    channels=128,
    piece_bytes={"Simple": 2 << 20, "LL128": 50_176, "LL": 16 << 10},
    variables={**AZURE.variables, "RCCL_MSCCL_FORCE_ENABLE": "1", "RCCL_MSCCLPP_ENABLE": "0"},
    log_line="mscclFunc{function}: opCount",
    log_subsystems="INIT,COLL",
)
RUNTIMES = {runtime.name: runtime for runtime in (AZURE, MSCCL, RCCL)}
