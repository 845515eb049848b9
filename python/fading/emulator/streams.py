# SPDX-License-Identifier: GPL-3.0-or-later
"""How the engine opens endpoints, and how it reads and writes those that Python provides.

An endpoint is one antenna, in one direction. ZeroMQ's are read and written in C++.

An endpoint goes through four phases, each of which ends for all before the next begins:

1. It is described and checked, by its constructor. Nothing is open.
2. `open`: inlets first. A device then tells its true `samp_rate` and `carrier_hz`. The engine
   refuses rates that differ, and builds the channels. Nothing transmits.
3. `start`: inlets first. Then the engine calls `poll`, `read`, `room` and `write`, from one
   thread. None of them may block.
4. `close`: outlets first, on every way out, whichever phase was reached.

Any of them fails by raising RuntimeError or ValueError with the cause.

The count of samples is the clock: sample n of an outlet is made from sample n of the inlets,
lost ones counted. So a node with devices is paced by them, through `read` and `room`.

Devices come from one module, which `endpoints.py` imports as `devices`. It has:

- `add_arguments(parser)`, and `settings_from(arguments)`, which turns those flags into what a
  scenario has under a node's key `device`. Both nodes of the one link are given all of it.
- `describe(sides)`, which takes every `Side` with `uhd:` or `soapy:` endpoints at once, so that
  it can pair receivers with transmitters. For each it returns an endpoint for each description.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..support.checks import Array

Wait = tuple[Any, int]
"""A ZeroMQ socket or a file descriptor, with `zmq.POLLIN` or `zmq.POLLOUT`."""


class Tag(NamedTuple):
    offset: int
    """From the first sample of its chunk."""
    key: Any
    """A PMT, as `value` and `source` are."""
    value: Any
    source: Any


class Chunk(NamedTuple):
    samples: Array
    """complex64, of shape (1, n). Whoever is handed it may keep it, but not change it."""
    tags: Sequence[Tag] = ()
    gap: int = 0
    """From an inlet: the samples lost just before these. The channels take them as silence, so
    fading and schedules keep time, and what outlets are given has no holes."""


@dataclass(frozen=True)
class Side:
    """The inputs of a node, or its outputs, as the user described them."""

    node: str
    is_input: bool
    """Whether the emulator reads here: for a device, its receiver."""
    descriptions: Sequence[str]
    """One for each antenna, such as `soapy:driver=lime`."""
    samp_rate: float
    """The rate asked for."""
    device: Mapping[str, Any] = field(default_factory=dict)
    """The node's device settings, not yet checked."""
    place: str | None = None
    """What an error starts with, such as `cell.yml: nodes.base`; None for flags."""
    hears: Sequence[str] = ()
    """The nodes that have a link to this one."""
    pass_tags: bool = False


class Endpoint(ABC):
    description: str
    samp_rate: float | None = None
    """Once open, the true rate, if it has a clock of its own."""
    carrier_hz: float | None = None
    """Once open, the true carrier, if it knows one. An inlet's is the default of its links."""
    closes_at_once: bool = False
    """Whether `close` can neither wait nor fail. Otherwise it gets a thread of its own."""

    @abstractmethod
    def open(self) -> None: ...

    def start(self) -> None:  # noqa: B027
        """Every check has passed, and the channels are built."""

    @abstractmethod
    def close(self) -> None:
        """Within a second. After a signal, `open` or `start` may still be stuck on its thread."""

    def waits(self) -> Sequence[Wait]:
        """What ends the engine's sleep, which otherwise lasts 50 ms. Asked before each sleep."""
        return ()

    def poll(self, ready: Collection[Any]) -> None:  # noqa: B027
        """Called after each sleep with what ended it: the place to clear that, or to fail."""

    def figures(self) -> dict[str, float]:
        """For reports, such as `{"overflows": 2}`. Called from any thread."""
        return {}


class Inlet(Endpoint):
    @abstractmethod
    def read(self) -> Chunk | None:
        """What has come, of any length; None if nothing has."""


class Outlet(Endpoint):
    latency: int = 0
    """Set by the engine before `start`: the samples by which the channels delay this stream."""

    @abstractmethod
    def room(self) -> int:
        """The most samples that `write` takes now. Once it is 0, a wait should tell of more."""

    @abstractmethod
    def write(self, chunk: Chunk) -> bool:
        """Takes all of it and returns True; or none, and is offered it again."""
