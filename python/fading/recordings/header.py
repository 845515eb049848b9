# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of a recording besides its samples."""

from dataclasses import dataclass, field
from typing import Any

from .encoding import Encoding


@dataclass(frozen=True)
class Header:
    """None stands for what the recording does not say.

    `channels` counts antennas: an I and its Q are one. `metadata` has SigMF's layout, whatever
    the container. `native` is what only a writer of the same container can use.
    """

    container: str
    encoding: Encoding
    channels: int = 1
    samp_rate: float | None = None
    carrier_hz: float | None = None
    samples: int | None = None
    metadata: dict[str, Any] = field(default_factory=dict)
    native: Any = None

    @property
    def is_audio(self) -> bool:
        return not self.encoding.is_complex

    @property
    def frame_bytes(self) -> int:
        """Of one sample of every channel."""
        return self.channels * self.encoding.sample_bytes

    def carriers_hz(self) -> list[tuple[int, float]]:
        """(first sample, carrier) for each capture that names one."""
        first = self.metadata.get("global", {}).get("core:offset", 0)
        return [
            (max(0, each["core:sample_start"] - first), float(each["core:frequency"]))
            for each in self.metadata.get("captures", [])
            if each.get("core:frequency", 0) > 0
        ]

    def __str__(self) -> str:
        kind = "audio" if self.is_audio else "I and Q"
        antennas = f", {self.channels} interleaved antennas" if self.channels > 1 else ""
        return f"{self.container} {self.encoding}, {kind}{antennas}"
