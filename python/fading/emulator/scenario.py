# SPDX-License-Identifier: GPL-3.0-or-later
"""What is to be emulated, whether a file or flags described it."""

import difflib
import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..channel.settings import SETTINGS, Scope

MAX_NODES = 64
MAX_LINKS = 256
MAX_THREADS = 256
QUEUE_RANGE = (1024, 2**26)
DEVICE_KINDS = ("uhd", "soapy")
NODE_SETTINGS = ("noise_db", "gain_db", "backoff_db")
TIMING_KEYS = ("ramp_s", "at_s", "at_sample")
NOISE_KEYS = tuple(name for name, each in SETTINGS.items() if each.scope is Scope.NOISE)
"""Each direction of a reciprocal link has these to itself."""
STALL_S = 0.25
"""A node that is awaited for so long is named."""
HANG_TIMEOUT_S = 2.0


@dataclass(frozen=True)
class Settings:
    """The arguments of a channel, and its schedule."""

    arguments: Mapping[str, Any]
    schedule: Sequence[Mapping[str, Any]] = ()
    place: str | None = None
    """What an error in the arguments starts with."""
    schedule_place: str | None = None


@dataclass(frozen=True)
class Node:
    name: str
    inputs: Sequence[str] = ()
    outputs: Sequence[str] = ()
    optional: bool = False
    """Whether it counts as silence while it is absent; otherwise the others wait for it."""
    front_end: Settings | None = None
    """What is done to the sum of its links. None leaves a single link's samples as they are."""
    device: Mapping[str, Any] = field(default_factory=dict)
    place: str | None = None
    has_full_scale: bool = False
    """Whether its ZeroMQ peer clips what it hears, as a device does."""
    hang_timeout_s: float = HANG_TIMEOUT_S
    """If optional, it counts as silence once it has held up the cell for so long."""
    impairments: Mapping[str, Any] = field(default_factory=dict)
    """Arguments of `Impairments`, with a seed. Unless given, the carrier is that of its links."""

    @property
    def clips(self) -> bool:
        return self.has_full_scale or is_device(self.outputs)


@dataclass(frozen=True)
class Link:
    """One direction."""

    name: str
    source: str
    target: str
    settings: Settings
    is_reversed: bool = False
    """Whether `settings` describe the channel from `target` to `source`, to be turned around."""
    mirrors: str | None = None
    """The earlier link whose fading this one shares. `settings` then hold only its noise."""


@dataclass(frozen=True)
class Scenario:
    samp_rate: float
    nodes: Sequence[Node]
    links: Sequence[Link]
    control: str | None = None
    real_time: bool = False
    queue_samples: int | None = None
    pass_tags: bool = False
    keep_tag_offsets: bool = False
    align: bool = False
    """Whether the channels' latency is taken out, so that each node hears that much earlier."""
    threads: int | None = None
    """That share the links; by default one for each core."""

    def __post_init__(self) -> None:
        if self.align and any(is_device([*each.inputs, *each.outputs]) for each in self.nodes):
            raise ValueError(
                "align is for ZeroMQ peers that send ahead; a device's tx_delay_s holds the "
                "channel's latency already"
            )
        # To bind, ZeroMQ deletes whatever has the name, be it this very scenario.
        for address in [self.control or "", *(each for n in self.nodes for each in n.outputs)]:
            if (name := address.partition("ipc://")[2]) and Path(name).is_file():
                raise ValueError(f"{address} would replace the file {name}; choose another name")


def is_device(descriptions: Sequence[str]) -> bool:
    return any(each.partition(":")[0] in DEVICE_KINDS for each in descriptions)


def derived_seed(seed: int, *names: object) -> int:
    """Depends on names and not on order, so that adding a link leaves the others' fading."""
    digest = hashlib.blake2b(ascii((seed, *names)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 11  # any reader of JSON holds 53 bits


def nearest(word: str, choices: Collection[str]) -> str:
    return difflib.get_close_matches(word[:200].lower(), choices, n=1, cutoff=0)[0]
