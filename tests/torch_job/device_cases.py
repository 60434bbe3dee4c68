"""What only a GPU would reach, on mocks. These show the order of torch's calls, not that a GPU accepts them."""

from unittest.mock import MagicMock, patch

import torch
import torch.distributed as dist

from swingc.execute.process_groups import private_group
from swingc.torch.queue import CallQueue


def case_a_device_call_runs_on_a_side_stream(dims, rank, ranks):
    log, queue = MagicMock(), CallQueue()
    log.arguments.output.device = torch.device("cuda", 0)
    with patch("torch.get_device_module", lambda _: log.cuda), patch("swingc.torch.queue.Future", log.Future):
        for _ in range(2):
            queue.submit(log.run, log.arguments)
    side = log.cuda.Stream.return_value
    assert log.cuda.Stream.call_count == 1
    assert [name for name, _, _ in log.mock_calls][-9:] == [
        "cuda.current_stream",
        "cuda.Stream().wait_stream",
        "cuda.stream",
        "cuda.stream().__enter__",
        "arguments.input.record_stream",
        "arguments.output.record_stream",
        "run",
        "Future().set_result",
        "cuda.stream().__exit__",
    ]
    log.cuda.stream.assert_called_with(side)
    log.Future.assert_called_with(devices=[torch.device("cuda", 0)])


def case_a_group_bound_to_a_device_is_split_and_not_the_world(dims, rank, ranks):
    (pair, _), (twin, _) = dist.new_subgroups(2), dist.new_subgroups(2)
    pair.bound_device_id = torch.device("cuda", 0)
    with patch.object(dist, "split_group", return_value=twin) as split:
        assert private_group(pair) is twin
    assert split.call_args.args[:2] == (pair, [[0, 1]])
