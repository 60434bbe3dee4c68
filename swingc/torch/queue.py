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

    def submit(self, run: Callable[[], None], arguments: Arguments) -> Future[torch.Tensor]:
        """The future holds the output. On a device, waiting for it orders the current stream, not the host."""
        device = arguments.output.device
        if device.type == "cpu":
            run()
            future: Future[torch.Tensor] = Future()
            future.set_result(arguments.output)
            return future
        streams = torch.get_device_module(device)
        if device not in self._streams:
            self._streams[device] = streams.Stream()
        stream, future = self._streams[device], Future(devices=[device])
        stream.wait_stream(streams.current_stream())
        with streams.stream(stream):
            for tensor in (arguments.input, arguments.output):
                tensor.record_stream(stream)  # so that its memory is not given out again while the call is queued
            run()
            future.set_result(arguments.output)
        return future
