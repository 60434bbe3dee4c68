"""A pattern is a piece of a reduce-scatter on one ring of ranks.

It cuts what the ranks hold into `radix` shares, and leaves each rank with one share, summed over
some of its fellows. The ranks left with the same share form a smaller ring for the next pattern.

`held(n)` is, for each place, the shares that it has not yet sent away after n steps. So `held(steps)`
is the place's own share alone. Swing on a ring of 6 has radix 6, and a place holds 3, 2, then 1.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from swingc import limits
from swingc.algorithms.sets import Sets
from swingc.arrays import Ints, changes, places_in_runs
from swingc.errors import InputError


@dataclass(frozen=True)
class Moves:
    """The messages of one step, between places on the ring."""

    src: Ints
    dst: Ints
    turn: Ints
    shares: Sets


@dataclass(frozen=True, eq=False)
class Pattern:
    radix: int
    share: Ints  # the share that each place ends with
    subrings: Ints  # a row of places for each ring that is left
    steps: int
    moves: Callable[[int], Moves]
    held: Callable[[int], Sets]  # what each place holds after this many steps
    steady: bool = False  # all steps have the same traffic, and run with no other pattern between
    exchange: bool = False  # ranks swap all that they hold, so there is nothing to gather back
    tree: bool = False  # of its trees, one for each share, only the root's is used, and that carries everything
    rounds_alike: bool = True  # if it is an exchange: all holders of a sum add in one order

    def rings_left(self, rings: Ints) -> Ints:
        """The subrings of each row of `rings`."""
        return rings[:, self.subrings].reshape(-1, self.subrings.shape[1])


def round_alike(patterns: Iterable[Pattern]) -> bool:
    return all(pattern.rounds_alike for pattern in patterns if pattern.exchange)


def _turns(dst: Ints) -> Ints:
    """1, 2, 3... among the messages to each receiver."""
    order = np.argsort(dst, kind="stable")
    turn = np.empty(len(dst), np.int64)
    turn[order] = places_in_runs(changes(dst[order])) + 1
    return turn


def one_step(peers: Ints, subrings: Ints, rounds_alike: bool) -> Pattern:
    """Each place sends each of its peers, a row of `peers`, the share of that peer's subring."""
    share = np.empty(len(peers), np.int64)
    share[subrings] = np.arange(len(subrings))[:, None]
    src, dst = np.repeat(np.arange(len(peers)), peers.shape[1]), peers.ravel()
    moves, held = Moves(src, dst, _turns(dst), Sets.singletons(share[dst])), Sets.singletons(share)
    return Pattern(len(subrings), share, subrings, 1, lambda _: moves, lambda _: held, rounds_alike=rounds_alike)


@cache
def as_exchange(pattern: Pattern) -> Pattern:
    """A one-step pattern in which peers swap everything, and add it in the order of their places."""
    moves, size = pattern.moves(0), len(pattern.share)
    turn = moves.turn
    if pattern.radix > 2:
        earlier = np.bincount(moves.dst[moves.src < moves.dst], minlength=size)
        turn = turn - earlier[moves.dst] - (moves.src < moves.dst)
    whole = replace(moves, turn=turn, shares=Sets.singletons(np.zeros_like(moves.src)))
    share = np.zeros(size, np.int64)
    held = Sets.singletons(share)
    return replace(pattern, radix=1, share=share, moves=lambda _: whole, held=lambda _: held, exchange=True)


def toward(pattern: Pattern, place: int) -> Pattern:
    """Only the tree of the share that ends at `place`, carrying everything."""
    share = int(pattern.share[place])

    def narrowed(sets: Sets) -> Sets:
        return Sets.zero_where(sets.contain(share))

    return replace(
        pattern,
        radix=1,
        share=np.zeros_like(pattern.share),
        moves=cache(lambda step: replace(pattern.moves(step), shares=narrowed(pattern.moves(step).shares))),
        held=cache(lambda steps: narrowed(pattern.held(steps))),
        steady=False,
        tree=True,
    )


@dataclass(frozen=True)
class Trees:
    """A tree for each place's chunk: place r sends chunk b at step `when[r, b]` to `to[r, b]`."""

    when: Ints
    to: Ints
    steps: int

    @classmethod
    def blank(cls, size: int, steps: int) -> "Trees":
        if size > limits.IRREGULAR_SIDE:
            raise InputError(
                f"a ring of {size:,} ranks that does not halve evenly is past the limit of "
                f"{limits.IRREGULAR_SIDE:,}. Use swing-lat, or a shape with shorter sides."
            )
        return cls(np.full((size, size), steps, np.int8), np.zeros((size, size), np.int16), steps)

    def grow(self, peers: Sequence[Sequence[Ints]]) -> None:
        """Fills the first places from each step's peers. A chunk that could go twice goes later."""
        size = len(peers[0][0])
        when, to = self.when[:size, :size], self.to[:size, :size]
        joined = np.eye(size, dtype=bool)
        for step in reversed(range(len(peers))):
            later = joined.copy()
            for peer in peers[step]:
                new = later[peer] & ~joined
                when[new] = step
                np.copyto(to, peer[:, None].astype(to.dtype), where=new)
                joined |= new

    def pattern(self, order: Ints) -> Pattern:
        """Shares are numbered as in `order`, which decides how many ranges a message is."""
        size = len(order)
        when, to = self.when[:, order], self.to[:, order]

        @cache
        def moves(step: int) -> Moves:
            src, share = np.nonzero(when == step)
            pair = src * size + to[src, share]
            by_pair = np.argsort(pair, kind="stable")
            pair, share = pair[by_pair], share[by_pair]
            begins = changes(pair)
            src, dst = np.divmod(pair[begins], size)
            return Moves(src, dst, _turns(dst), Sets.from_members(np.cumsum(begins) - 1, share, len(src)))

        @cache
        def held(steps: int) -> Sets:
            place, share = np.nonzero(when >= steps)
            return Sets.from_members(place, share, size)

        return Pattern(size, np.argsort(order), order[:, None], self.steps, moves, held)
