"""Runs an MSCCL++ plan on numbers, one thread at a time in a random order. It shares nothing with the checker.

Calls follow each other with nothing between them, and change their size. A block has two threads, and a
port channel a proxy that lags behind. It knows no block groups, and takes the plan's indices on trust.
"""

import random
from collections import Counter, defaultdict, deque

THREADS = 2
CHUNK_SIZES = [2, 2, 4, 2, 6]  # in elements, call by call


class Wrong(Exception):
    pass


class Run:
    def __init__(self, plan, seed):
        self.plan, self.pick, self.ranks = plan, random.Random(seed), len(plan["gpus"])
        self.cells, self.raised, self.lowered, self.arrived = {}, Counter(), Counter(), Counter()
        self.queues, self.tasks = defaultdict(deque), []
        for rank in range(self.ranks):
            self.start(self.caller(rank))
        while self.tasks:
            ready = [task for task in self.tasks if task["until"]()]
            if not ready:
                raise Wrong("hang")
            (task,) = self.pick.choices(ready, [each["speed"] for each in ready])
            task["until"] = next(task["steps"], None)
            if task["until"] is None:
                self.tasks.remove(task)

    def start(self, steps):
        """`steps` yields, before each step, the condition that it waits for."""
        self.tasks.append({"steps": steps, "until": always, "speed": self.pick.choice([1, 30, 1000])})
        return self.tasks[-1]

    def caller(self, rank):
        gpu, collective = self.plan["gpus"][rank], self.plan["collective"]
        for call, size in enumerate(CHUNK_SIZES):
            inputs, outputs = gpu["input_chunks"] * size, gpu["output_chunks"] * size
            for at in range(outputs):
                self.cells[self.cell(rank, rank, "o", at, size)] = None
            for at in range(inputs):
                self.cells[self.cell(rank, rank, "i", at, size)] = number(call, rank, at)
            threads = [
                self.start(self.thread(rank, block, thread, call, size))
                for block in gpu["threadblocks"]
                for thread in range(THREADS)
            ]
            yield lambda threads=threads: all(each["until"] is None for each in threads)
            for at in range(outputs):
                source, offset = divmod(at, max(1, outputs // self.ranks))
                if collective in ("allgather", "alltoall"):
                    due = number(call, source, offset + rank * inputs // self.ranks * (collective == "alltoall"))
                else:
                    due = sum(
                        number(call, each, at + rank * outputs * (outputs < inputs)) for each in range(self.ranks)
                    )
                if self.cells[self.cell(rank, rank, "o", at, size)] != due:
                    raise Wrong("result")

    def cell(self, rank, owner, buffer, at, size):
        chunks = {each: self.plan["gpus"][0][key] for each, key in (("i", "input_chunks"), ("o", "output_chunks"))}
        if buffer == "s" or not self.plan["inplace"]:
            return owner, buffer, at
        return owner, "vector", at + rank * chunks[buffer] * size * (chunks[buffer] < max(chunks.values()))

    def counter(self, rank, block, op, index):
        kind, gpu = op["channel_type"], self.plan["gpus"][rank]
        peers = listed(gpu["channels"], "channel_type", kind, "connected_to")
        number = listed(block["channels"], "channel_type", kind, "channel_ids")[index]
        return kind, rank, peers[number], peers[:number].count(peers[number])

    def cells_of(self, rank, block, op, entry, call, size):
        owner, buffer = rank, entry.get("type")
        if "buffer_id" in entry:
            ids = listed(block["remote_buffer_refs"], "access_channel_type", op["channel_type"], "remote_buffer_ids")
            remote = self.plan["gpus"][rank]["remote_buffers"][ids[entry["buffer_id"]]]
            owner, buffer = remote["rank"], remote["type"]
        half = 1000 * (call % 2) * (buffer == "s" and self.plan.get("use_double_scratch_buffer", False))
        return [
            self.cell(rank, owner, buffer, half + entry["index"] * size + at, size)
            for at in range(entry["size"] * size)
        ]

    def thread(self, rank, block, thread, call, size):
        for position, op in enumerate(block["ops"]):
            name, on_port = op["name"].removeprefix("rlx"), op.get("channel_type") == "port"
            src, dst = (
                [self.cells_of(rank, block, op, each, call, size) for each in op.get(key, [])]
                for key in ("src_buff", "dst_buff")
            )
            yield always
            if name == "nop" or (name == "rppkt" and on_port):
                if src:
                    yield lambda src=src: all(self.is_packet(cell, call) for cell in src[0])
                    src *= len(dst)
                gate = rank, block["id"], position, call
                self.arrived[gate] += 1
                yield lambda gate=gate: self.arrived[gate] == THREADS
            if name.startswith("sem_"):
                for each in op["semaphore_ids"][thread::THREADS]:
                    self.raised[rank, each] += name == "sem_release"
                    if name == "sem_acquire":
                        yield self.ticket((rank, each), self.plan["gpus"][rank]["semaphores"][each]["init_value"])
            elif on_port or name in ("signal", "wait"):
                for lane in range(thread, len(op["channel_ids"]), THREADS):
                    counter = self.counter(rank, block, op, op["channel_ids"][lane])
                    yield from self.on_a_channel(name, counter, src[lane : lane + 1], dst[lane : lane + 1])
            elif name != "nop":
                for sources, targets in (
                    [([a], [b]) for a, b in zip(src, dst, strict=True)]
                    if name in ("put", "get", "ppkt")
                    else [(src, dst)]
                ):
                    yield from self.move(name, sources, targets, thread, call)

    def on_a_channel(self, name, counter, src, dst):
        kind, rank, peer, nth = counter
        if name == "wait":
            yield self.ticket((kind, peer, rank, nth))
        elif kind == "memory":
            self.raised[counter] += 1
        else:
            queue = self.queues[counter]
            if not queue:
                self.start(self.proxy(counter))
            queue.append((list(zip(*src, *dst, strict=True)) if src else [], name in ("signal", "pws", "pwsf")))
            if name == "pwsf" or (name == "flush" and dst):
                yield lambda last=queue[-1]: all(each is not last for each in queue)

    def proxy(self, counter):
        queue = self.queues[counter]
        while queue:
            yield always
            pairs, signals = queue.popleft()
            self.cells.update({target: self.cells.get(source) for source, target in pairs})
            self.raised[counter] += signals

    def move(self, name, sources, targets, thread, call):
        packets_from = {"upkt": 0, "rppkt": 0}.get(name, 1 if name.endswith("pkt") else len(sources))
        packets_to = {"ppkt": 0, "rppkt": 0, "cpkt": 0}.get(name, 1 if name.endswith("pkt") else len(targets))
        for at in range(thread, len(sources[0]), THREADS):
            yield lambda at=at: all(self.is_packet(each[at], call) for each in sources[packets_from:])
            terms = [self.cells.get(each[at]) for each in sources]
            terms[packets_from:] = [packet[1] for packet in terms[packets_from:]]
            total = sum(terms) if all(type(term) is int for term in terms) else None
            for nth, each in enumerate(targets):
                self.cells[each[at]] = (call, total) if nth >= packets_to else total

    def is_packet(self, cell, call):
        return type(self.cells.get(cell)) is tuple and self.cells[cell][0] == call

    def ticket(self, counter, initial=0):
        self.lowered[counter] += 1
        due = self.lowered[counter] - initial
        return lambda: self.raised[counter] >= due


def always():
    return True


def number(call, rank, at):
    return random.Random(call * 1_000_003 + rank * 1009 + at).getrandbits(48)


def listed(entries, type_key, kind, key):
    return [value for entry in entries if entry[type_key] == kind for value in entry[key]]


def goes_wrong(plan, seeds):
    try:
        for seed in range(seeds):
            Run(plan, seed)
    except Wrong:
        return True
    return False
