"""What the MSCCL checker says of the values that a program leaves, each on a smallest program."""

import numpy as np
import pytest
from small_programs import OUT_OF_PLACE, faults, pair
from support import block, program, step

from swingc.arrays import numbered
from swingc.targets.msccl.check.cells import Spans


def test_a_whole_sum_in_the_wrong_chunk_is_wrong():
    sums = step("s", cnt=2), step("rrc", "i0", "s0", cnt=2)
    options = {"chunks": 2, "scratch": 2, **OUT_OF_PLACE}
    assert faults(pair(*sums, step("cpy", "s0", "o0"), step("cpy", "s1", "o1"), **options)) == []
    (fault,) = faults(pair(*sums, step("cpy", "s0", "o1"), step("cpy", "s1", "o0"), **options))
    assert "chunk 0 of gpu 0 holds a sum of 2 contributions to input chunk 1, not the sum of input chunk 0" in fault
    assert "3 more" in fault


def test_a_right_first_rank_does_not_speak_for_a_wrong_second():
    def blocks(rank, peer):
        return [block(step("s") if rank else step("rrc"), send=peer, recv=peer)]

    (fault,) = faults(program(blocks))
    assert "output chunk 0 of gpu 1 lacks the contribution of rank 0" in fault


@pytest.mark.parametrize("stray", ["i-1", "i-7", "i1", "i9", "o2", "s-2", "s5"])
def test_a_write_out_of_bounds_lands_in_no_other_buffer(stray):
    steps = step("s"), step("r", "s0"), step("cpy", "i0", stray), step("re", "s0", "i0")
    assert {fault.split(":")[0] for fault in faults(pair(*steps, scratch=1))} - {"load"} == {"bounds"}


@pytest.mark.parametrize(("counts", "cells"), [([2, 2], [4, 5, 1, 2]), ([1, 1], [4, 1]), ([2, 3], [4, 5, 1, 2, 3])])
def test_spans_of_equal_and_of_unequal_length(counts, cells):
    array, spans = np.arange(6), Spans(np.array([4, 1]), np.array(counts))
    assert spans.read(array).tolist() == cells
    spans.write(array, -np.array(cells))
    assert array.tolist() == [-cell if cell in cells else cell for cell in range(6)]


@pytest.mark.parametrize("values", [[], [0], [5, 2, 5, 9], [5, -2, 5], [1 << 50, 3, 3]])
def test_numbering_dense_and_sparse_addresses(values):
    different, places = numbered(np.array(values, np.int64))
    assert different.tolist() == sorted(set(values))
    assert different[places].tolist() == values
