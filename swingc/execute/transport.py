"""How arrays get from rank to rank."""

from collections.abc import Sequence
from typing import Any, Protocol

from numpy.typing import NDArray

Array = NDArray[Any]


class Transport(Protocol):
    """Messages between two ranks under one tag arrive in order. No send waits for its receive."""

    @property
    def ranks_here(self) -> Sequence[int]: ...

    def send(self, src: int, dst: int, tag: int, data: Array) -> None:
        """The data must not change until `settle`."""

    def expect(self, src: int, dst: int, tag: int, into: Array) -> None:
        """The data is there after `arrive`."""

    def arrive(self) -> None: ...

    def settle(self) -> None:
        """Waits until all that was sent has left its buffer."""

    def close(self) -> None: ...


class Runner(Protocol):
    """A schedule or program made ready for one call. It takes an array for each rank in this process."""

    def run(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None: ...

    def kept_inputs(self) -> list[Array] | None:
        """Its own input buffers after a run, where the call must not have changed them."""
