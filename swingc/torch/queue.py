"""Where a call runs: at once on the host, and on a side stream on a device."""

from collections.abc import Callable
from typing import Any

import torch
from torch.futures import Future

from swingc.torch.arguments import Arguments


class CallQueue:
    """One stream takes all of a device's calls in order, so they overlap the caller's work but not each other."""

    def __init__(self) -> None:
        self._streams: dict[torch.device, Any] = {}

    def submit(self, run: Callable[[], None], arguments: Arguments) -> Future[torch.Tensor] | None:
        """None on the host. On a device, a future of the output, which makes the current stream wait, not the host."""
        device = arguments.output.device
        if device.type == "cpu":
            run()
            return None
        streams = torch.get_device_module(device)
        if device not in self._streams:
            self._streams[device] = streams.Stream()
        stream = self._streams[device]
        future: Future[torch.Tensor] = Future(devices=[device])
        stream.wait_stream(streams.current_stream())
        with streams.stream(stream):
            for tensor in (arguments.input, arguments.output):
                tensor.record_stream(stream)  # so that its memory is not given out again while the call is queued
            run()
            future.set_result(arguments.output)
        return future


def finished(output: torch.Tensor) -> Future[torch.Tensor]:
    future: Future[torch.Tensor] = Future()
    future.set_result(output)
    return future
