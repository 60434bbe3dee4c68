"""Proves a plan from its own fields. It shares no logic with lowering.

    loading    the loader takes it, every index exists, and it fits the executor's arrays
    moves      each range lies in its buffer
    progress   no block waits for ever, and a call leaves every counter as it found it
    races      two accesses to a cell are ordered: in a call, between calls, and if the size changes
    result     each output cell holds exactly what the collective promises

One run then stands for all. It does not if two signals, or two waits, on one counter are unordered;
such a plan is not checked, and neither is one that `loading.unsupported` names.
"""
