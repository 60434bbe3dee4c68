"""The table of libraries that join processes into a group. Each is imported on first use."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from swingc.errors import InputError

if TYPE_CHECKING:
    from swingc.execute.group import Group


@dataclass(frozen=True)
class Library:
    """Its module, swingc.execute.NAME, has `group_of(comm)`, and `world()` for the job that the launcher started."""

    name: str  # also that of its option and of its extra
    title: str
    package: str  # which defines its communicators
    launcher: str  # what comes before the number of processes
    rank_variables: tuple[str, ...]  # where launchers tell a process its rank

    def world(self) -> AbstractContextManager[Any]:
        """Gives the communicator of all the job's processes."""
        try:
            module = import_module(f"swingc.execute.{self.name}")
        except (ImportError, RuntimeError) as error:
            raise InputError(
                f"--{self.name} needs {self.package}, which does not load ({str(error).splitlines()[0]}). "
                f"Install the extra swingc[{self.name}]: in a checkout, pip install '.[{self.name}]'"
            ) from None
        world: AbstractContextManager[Any] = module.world()
        return world


LIBRARIES = (
    Library("mpi", "MPI", "mpi4py", "mpiexec -n", ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK")),
    # torchrun ends the job when any process fails, perhaps before rank 0 has printed, so all report a usage error.
    Library("torch", "torch", "torch", "torchrun --nproc-per-node", ()),
)


def library_of(comm: Any) -> Library:
    packages = {kind.__module__.partition(".")[0] for kind in type(comm).__mro__}
    for library in LIBRARIES:
        if library.package in packages:
            return library
    known = " or ".join(library.package for library in LIBRARIES)
    raise InputError(f"comm must be a communicator from {known}, not {type(comm).__name__}")


def group_of(comm: Any) -> "Group":
    """None stands for this process alone, which then holds every rank."""
    if comm is None:
        from swingc.execute.in_process import OneProcess

        return OneProcess()
    group: Group = import_module(f"swingc.execute.{library_of(comm).name}").group_of(comm)
    return group
