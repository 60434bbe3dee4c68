"""Pairs of memory accesses that race unless something orders them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, expand, numbered, offsets


@dataclass(frozen=True)
class Accesses:
    """Reads and writes of the addresses [start, start + count), in an order in which they can happen."""

    thread: Ints
    start: Ints
    count: Ints
    writes: Bools


@dataclass(frozen=True)
class Conflicts:
    """Pairs of accesses, by index, each with the lowest address at which they are neighbours."""

    earlier: Ints
    later: Ints
    address: Ints

    def __len__(self) -> int:
        return len(self.earlier)

    def where(self, which: Bools) -> Self:
        return type(self)(self.earlier[which], self.later[which], self.address[which])


def conflicts(accesses: Accesses) -> Conflicts:
    """Each access with the write before it and the write after it, at each address, if their threads differ.

    Invariant: if each pair's `earlier` ends before its `later` starts, nothing races, because order is
    transitive. Of the accesses W1 R2 R3 W4 W5 to one address, the pairs are 1-2, 1-3, 2-4, 3-4, 1-4 and 4-5.
    They are listed by address.
    """
    size = len(accesses.start)
    # A region lies between two neighbouring ends of ranges, so an access touches all of it or none.
    cuts, (low, high) = numbered(np.stack([accesses.start, accesses.start + accesses.count]))
    access, region = expand(low, high - low)
    touches = np.sort(region << 32 | access)
    region, access = touches >> 32, touches & 0xFFFFFFFF
    writes = accesses.writes[access]
    written, writes_before = np.append(np.flatnonzero(writes), -1), offsets(writes)
    previous, following = written[writes_before - 1], written[writes_before]
    after_write = (previous >= 0) & (region[previous] == region)
    before_write = ~writes & (following >= 0) & (region[following] == region)
    earlier = np.concatenate([access[previous[after_write]], access[before_write]])
    later = np.concatenate([access[after_write], access[following[before_write]]])
    region = np.concatenate([region[after_write], region[before_write]])
    apart = np.flatnonzero(accesses.thread[earlier] != accesses.thread[later])
    apart = apart[np.unique(earlier[apart] * size + later[apart], return_index=True)[1]]
    apart = apart[np.argsort(region[apart], kind="stable")]
    return Conflicts(earlier[apart], later[apart], cuts[region[apart]])
