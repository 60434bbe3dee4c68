"""What each collective starts and ends with."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from swingc.arrays import Bools, Ints

Holders = Literal["all", "owner", "root"]


@dataclass(frozen=True)
class Collective:
    """Who holds a chunk before and after. Where all start with it, the result is their sum.

    The owner of a chunk is the rank in whose equal slice of the vector it lies.
    """

    name: str
    starts_on: Holders
    ends_on: Holders

    @property
    def reduces(self) -> bool:
        return self.starts_on == "all"

    @property
    def rooted(self) -> bool:
        return "root" in (self.starts_on, self.ends_on)

    @property
    def sliced(self) -> bool:
        return "owner" in (self.starts_on, self.ends_on)


def holds(holders: Holders, rank: Ints | int, owner: Ints, root: int) -> Bools:
    """Whether each rank is a holder of a chunk with that owner. The arguments broadcast."""
    if holders == "owner":
        return np.asarray(rank == owner)
    return np.asarray((holders == "all") | (rank == root) | np.zeros_like(owner, bool))


ALLREDUCE = Collective("allreduce", "all", "all")
REDUCE_SCATTER = Collective("reduce-scatter", "all", "owner")
ALLGATHER = Collective("allgather", "owner", "all")
BROADCAST = Collective("broadcast", "root", "all")
REDUCE = Collective("reduce", "all", "root")

COLLECTIVES = {each.name: each for each in (ALLREDUCE, REDUCE_SCATTER, ALLGATHER, BROADCAST, REDUCE)}
