# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of each radio, from its driver's source. None of it has met hardware.

The checks and the pacing read this table, and the manual's table is written from it.
"""

from enum import Enum
from typing import NamedTuple


class Duplex(Enum):
    FULL = "full"
    HALF = "half"
    RECEIVE_ONLY = "receives only"


class TxBuffers(NamedTuple):
    """A driver that sends only whole buffers."""

    samples: int = 1
    in_flight: int = 0
    """If any, the bus never rests: it carries this many buffers, of silence if need be."""

    @property
    def transit(self) -> int:
        """The fewest samples from when a buffer is full until it starts to go on the air."""
        return max(0, self.in_flight - 1) * self.samples

    @property
    def uncertainty(self) -> int:
        """The most that a full buffer waits for its turn on the bus."""
        return self.samples if self.in_flight else 0


class Habits(NamedTuple):
    title: str
    kind: str
    names: tuple[str, ...] = ()
    """A Soapy driver's, or a USRP's `mboard_id`. With none, the row is for all others."""
    duplex: Duplex = Duplex.FULL
    has_clock: bool | None = None
    """Whether its timestamps come from the radio itself. None takes the driver's word."""
    rx_buffer_samples: int | None = None
    tx_buffers: TxBuffers = TxBuffers()
    shortest_burst: int = 1
    needs_equal_channels: bool = False
    takes_unlisted_bandwidths: bool = False
    remark: str = ""


KNOWN = (
    Habits(
        "USRP B200, B210",
        "uhd",
        ("B200", "B210", "B200mini", "B205mini", "B206mini"),
        has_clock=True,
        needs_equal_channels=True,
    ),
    Habits(
        "USRP X3x0, N3xx, E320, X410 and others",
        "uhd",
        has_clock=True,
        shortest_burst=2,
        remark="It takes a time only from a burst's first packet.",
    ),
    Habits(
        "LimeSDR",
        "soapy",
        ("lime",),
        has_clock=True,
        remark="Its driver reports no overflow.",
    ),
    Habits(
        "ADALM-Pluto",
        "soapy",
        ("plutosdr",),
        has_clock=False,
        tx_buffers=TxBuffers(4096),
        takes_unlisted_bandwidths=True,
        remark="Its driver reports no overflow, and receives in buffers of 17 to 33 ms. "
        "The emulator makes its LO offset.",
    ),
    Habits(
        "HackRF",
        "soapy",
        ("hackrf",),
        Duplex.HALF,
        has_clock=False,
        rx_buffer_samples=131072,
        tx_buffers=TxBuffers(131072, in_flight=4),
        remark="Its rates are whole MHz. The emulator makes its LO offset.",
    ),
    Habits(
        "RTL-SDR",
        "soapy",
        ("rtlsdr",),
        Duplex.RECEIVE_ONLY,
        has_clock=False,  # its driver counts the samples that reach the host, and calls that time
        rx_buffer_samples=131072,
        remark="`rx_stream_args: bufflen=16384` shortens its buffers to 8,192 samples. "
        "The emulator makes its LO offset.",
    ),
    Habits("any other Soapy radio", "soapy"),
)


def habits_of(kind: str, name: str) -> Habits:
    return next(row for row in KNOWN if row.kind == kind and (name in row.names or not row.names))
