# SPDX-License-Identifier: GPL-3.0-or-later
"""What the emulator needs of a GNU Radio source or sink, in words that suit UHD and Soapy."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from ....support.checks import Array
from ..plan import Stream
from ..settings import Port
from .known import Habits


class Span(NamedTuple):
    low: float
    high: float
    step: float = 0.0


class Time(NamedTuple):
    """In two parts, since one float cannot count samples from 1970."""

    whole_s: int
    part_s: float

    def since(self, earlier: "Time") -> float:
        return (self.whole_s - earlier.whole_s) + (self.part_s - earlier.part_s)

    def plus(self, seconds: float) -> "Time":
        whole_s, part_s = divmod(self.part_s + seconds, 1)
        return Time(self.whole_s + int(whole_s), part_s)


class Reading(NamedTuple):
    """What a channel says of itself. None where it cannot say."""

    samp_rate: float
    freq_hz: float
    gain_db: float
    antenna: str
    bandwidth_hz: float | None
    lo_offset_hz: float | None
    agc: bool | None
    clock_source: str
    time_source: str
    shift_hz: float = 0.0
    """The LO offset, if the radio has no mixer to undo it, and leaves that to the emulator."""


class Piece(NamedTuple):
    """Samples for a transmitter, a row for each channel, and all that it may be told of them."""

    rows: Sequence[Array]
    starts_burst: bool = False
    ends_burst: bool = False
    burst_length: int | None = None
    time: Time | None = None


class Radio(ABC):
    """One way of one device. Building it opens the device, and starts no stream."""

    block: Any
    width: int
    """The block's number of ports."""
    habits: Habits
    identity: Hashable
    """The same for both ways of one device, however each was described."""
    transmits_on_time = False

    def __init__(self, stream: Stream) -> None:
        self.stream = stream

    def asked(self, name: str) -> Any:
        """A setting that the channels share."""
        return next(filter(None, (getattr(port, name) for port in self.stream.ports)), "")

    @abstractmethod
    def index(self, port: Port) -> int:
        """Its port on the block."""

    @abstractmethod
    def set_references(self, clock_source: str, time_source: str) -> None: ...

    @abstractmethod
    def set_rate(self, port: Port) -> float:
        """Returns the rate that it took."""

    @abstractmethod
    def tune(self, port: Port) -> None: ...

    @abstractmethod
    def antennas(self, port: Port) -> list[str]: ...

    @abstractmethod
    def gains_db(self, port: Port) -> Span: ...

    @abstractmethod
    def bandwidths_hz(self, port: Port) -> list[Span]: ...

    @abstractmethod
    def set(self, name: str, port: Port, value: Any) -> None:
        """`name` is antenna, gain or bandwidth."""

    @abstractmethod
    def turn_agc_off(self, port: Port) -> None: ...

    @abstractmethod
    def read(self, port: Port) -> Reading: ...

    @abstractmethod
    def time(self) -> Time | None: ...

    @abstractmethod
    def ask_for_stamp(self) -> None:
        """Makes a source tag its next samples with their time."""

    def packet(self) -> int:
        """Once a source has started: the samples that it gives at once, if they are many."""
        return 0

    @abstractmethod
    def tags(self, piece: Piece) -> list[tuple[int, str, Any]]:
        """Offsets, keys and PMTs: the only tags that the sink ever sees."""

    def expect_lengths(self) -> None:  # noqa: B027
        """Called while the sink is idle: from now on, every sample belongs to a burst."""

    def opening(self) -> list[Piece]:
        """What a sink that has started is given before anything else."""
        return []

    def has_opened(self) -> bool:
        """Whether that has gone out."""
        return True

    def watch(self, flowgraph: Any) -> None:  # noqa: B027
        """Connects what `faults` needs."""

    def faults(self, port: Port) -> dict[str, int]:
        """The counts of which a sink tells other than by printing, under the report's names."""
        return {}
