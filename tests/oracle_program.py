"""A naive judge of MSCCL XML that loads and whose sends meet receives. It imports nothing from swingc.

It runs the blocks under random interleavings, one chunk of one step at a time. A program races if
two runs differ in the order of the writes to a chunk, or in which write a read sees.
"""

import random
import xml.etree.ElementTree as ET
from collections import Counter, defaultdict
from dataclasses import dataclass, field

SENDS, RECEIVES = {"s", "rcs", "rrs", "rrcs"}, {"r", "rcs", "rrc", "rrs", "rrcs"}
READS, WRITES = {"s", "rrc", "rrs", "rrcs", "cpy", "re"}, {"r", "rcs", "rrc", "rrcs", "cpy", "re"}


@dataclass(eq=False)
class Step:
    rank: int
    kind: str
    src: tuple
    dst: tuple
    count: int
    waits: list
    flag: int
    out: tuple
    into: tuple
    follows: list = field(default_factory=list)
    awaits: list = field(default_factory=list)
    sender: "Step | None" = None


def steps_of(rank, tb):
    steps, waits, position = [], [], -1
    out, into = (rank, int(tb.get("send")), tb.get("chan")), (int(tb.get("recv")), rank, tb.get("chan"))
    for node in tb:
        number = {name: int(value) for name, value in node.items() if value.lstrip("-").isdigit()}
        waits += [(number["depid"], number["deps"])] * (number["depid"] >= 0)
        if node.get("type") != "nop":
            position += max(1, len(waits))
            src, dst = ((node.get(f"{end}buf"), number[f"{end}off"]) for end in ("src", "dst"))
            flag = position if number["hasdep"] else -1
            steps.append(Step(rank, node.get("type"), src, dst, number["cnt"], waits, flag, out, into, steps[-1:]))
            waits = []
    return steps


class Machine:
    def __init__(self, text, early_send_flags=False, seed=0):
        algo = ET.fromstring(text)
        self.coll, self.in_place = algo.get("coll").replace("_", ""), algo.get("inplace") == "1"
        self.ranks, self.chunks = int(algo.get("ngpus")), int(algo.get("nchunksperloop"))
        self.share = self.chunks // self.ranks
        self.depth = 2 if algo.get("proto") == "Simple" else 8
        self.early_send_flags, self.pick = early_send_flags, random.Random(seed)
        self.steps, self.waits_for_nothing, sent = [], False, defaultdict(list)
        for rank, gpu in enumerate(algo):
            blocks = dict(enumerate(steps_of(rank, tb) for tb in gpu))
            for step in (step for block in blocks.values() for step in block):
                self.steps.append(step)
                sent[step.out] += [step] * (step.kind in SENDS)
                for block, goal in step.waits:
                    raisers = [other for other in blocks.get(block, []) if other.flag >= max(goal, 0)]
                    step.awaits += raisers[:1]
                    self.waits_for_nothing |= not raisers
        for step in self.steps:
            step.sender = sent[step.into].pop(0) if step.kind in RECEIVES else None

    def address(self, rank, place, index):
        buffer, offset = place
        if buffer == "s" or not self.in_place:
            return rank, buffer, offset + index
        is_a_slice = (self.coll, buffer) in (("allgather", "i"), ("reducescatter", "o"))
        return rank, "both", offset + index + rank * self.share * is_a_slice

    def inputs(self):
        size = self.share if self.coll == "allgather" else self.chunks
        return {
            self.address(rank, ("i", 0), chunk): ((rank, chunk),) for rank in range(self.ranks) for chunk in range(size)
        }

    def run(self, bounded=False, last=None):
        """Returns the memory and who saw which write, or None for a hang. The move `last` waits as long as it can.

        A large call moves its chunks in order through bounded FIFOs. A small one moves them in any order.
        """
        memory, wire, writer, seen, queued = self.inputs(), {}, {}, {}, Counter()
        left = {step: list(range(step.count)) for step in self.steps}

        def lingers(other):
            return self.early_send_flags and not bounded and other.kind == "s"

        def ended(step):
            return not any(left[each] for each in [step, *step.follows])

        def begun(step, asking=()):
            """A send that lingers need only have begun, unless a barrier of its own block follows it."""
            barrier = step.waits or step.kind in SENDS
            return step not in asking and all(
                ended(other) or (may_linger and lingers(other) and begun(other, (*asking, step)))
                for others, may_linger in ((step.follows, not barrier), (step.awaits, True))
                for other in others
            )

        def same_thread_still_reads(step, index):
            return any(
                index in left[send]
                and step.kind != "re"
                and self.address(step.rank, send.src, 0) == self.address(step.rank, step.dst, 0)
                for send in step.follows
            )

        def possible(step, index):
            full = bounded and step.kind in SENDS and queued[step.out] == self.depth
            arrived = step.sender is None or (step.sender, index) in wire
            return arrived and not full and not same_thread_still_reads(step, index)

        def read(move, place):
            address = self.address(move[0].rank, place, move[1])
            seen[move, address] = writer.get(address)
            return memory.get(address, ((-1, -1),))

        while moves := [
            (step, index)
            for step in self.steps
            if left[step] and begun(step)
            for index in left[step][: 1 if bounded else None]
            if possible(step, index)
        ]:
            step, index = move = self.pick.choice([move for move in moves if move != last] or moves)
            left[step].remove(index)
            value = wire[step.sender, index] if step.sender else ()
            value += read(move, step.src) if step.kind in READS else ()
            value += read(move, step.dst) if step.kind == "re" else ()
            src, dst = (self.address(step.rank, place, index) for place in (step.src, step.dst))
            if step.kind in WRITES and not (step.kind == "cpy" and src == dst):
                read(move, step.dst)
                memory[dst], writer[dst] = tuple(sorted(value)), move
            wire[move] = value
            queued[step.out] += step.kind in SENDS
            queued[step.into] -= step.kind in RECEIVES
        return None if any(left.values()) else (memory, seen)

    def wanted(self, rank, chunk):
        everyone = range(self.ranks)
        if self.coll in ("allreduce", "reduce", "reducescatter"):
            return tuple((each, chunk + rank * self.share * (self.coll == "reducescatter")) for each in everyone)
        if self.coll == "broadcast":
            return ((0, chunk),)
        return ((chunk // self.share, chunk % self.share + rank * self.share * (self.coll == "alltoall")),)

    def faults(self):
        """The kinds of fault, with root 0. After a hang at every size or a race, the rest is not judged."""
        first = None if self.waits_for_nothing else self.run()
        if first is None:
            return {"deadlock", "unjudged"}
        memory, seen = first
        found = set() if self.run(bounded=True) else {"deadlock"}
        if any(self.run(last=(step, index))[1] != seen for step in self.steps for index in range(step.count)):
            return found | {"race"}
        for rank in range(1 if self.coll == "reduce" else self.ranks):
            for chunk in range(self.share if self.coll == "reducescatter" else self.chunks):
                if memory.get(self.address(rank, ("o", 0), chunk)) != self.wanted(rank, chunk):
                    found.add("result")
        return found
